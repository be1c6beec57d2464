#include "engine/shard/one_to_many.h"

typedef struct {
  Hits hits;
  char gap[FALSE_SHARING_GAP];
} Catch;

struct OneToMany {
  Nodes goals;
  Indices marks;  /* by node: one more than its number as a goal, else 0 */
  Catch *catches; /* by thread */
};

void one_to_many_set_goals(Shard *shard, const Node *goals, size_t count) {
  if (!shard->one_to_many) {
    shard->one_to_many = NEW(OneToMany, 1);
    shard->one_to_many->catches = NEW(Catch, shard->config.threads);
  }
  OneToMany *one_to_many = shard->one_to_many;
  for (size_t i = 0; i < one_to_many->goals.count; i++)
    one_to_many->marks.at[one_to_many->goals.at[i]] = 0;
  for (uint32_t thread = 0; !count && thread < shard->config.threads; thread++)
    RELEASE(one_to_many->catches[thread].hits);
  FIT_SPARSE(one_to_many->marks, timeline_node_count(shard->timelines));
  one_to_many->goals.count = 0;
  APPEND(one_to_many->goals, goals, count);
  for (uint32_t i = 0; i < count; i++) one_to_many->marks.at[goals[i]] = i + 1;
}

typedef struct {
  const Graph *graph;
  const uint32_t *marks;
  OneToManyOrder order;
  OriginTask task;
  Hit *next, *end; /* with room for one more, and the end once all goals are found */
  uint64_t arcs;
} OriginSearch;

static inline void visit(OriginSearch *search, Node node, Weight distance) {
  const uint32_t mark = search->marks[node];
  *search->next = (Hit){distance, mark - 1, search->task.number};
  search->next += mark != 0;
  search->arcs += graph_degree(search->graph, node) + 1;
}

static void bfs_out(OriginSearch *search, Bfs *bfs) {
  size_t seen = 0, count = bfs_run(bfs, search->graph, &search->task.origin, 1, 0, SIZE_MAX);
  for (Level level = 0; seen < count; count = bfs_deepen(bfs, search->graph, ++level)) {
    for (; seen < count; seen++) visit(search, bfs->visited.at[seen], level);
    if (search->next == search->end || level == search->order.radius) return;
  }
}

static void settle_out(OriginSearch *search, Dijkstra *dijkstra) {
  dijkstra_begin(dijkstra, search->graph, search->task.origin, search->order.direction);
  for (Node node;
       search->next < search->end &&
       (node = dijkstra_settle(dijkstra, search->graph, search->order.radius)) != NO_NODE;)
    visit(search, node, dijkstra_distance(dijkstra, node));
}

typedef struct {
  Shard *shard;
  OneToManyOrder order;
  const OriginTask *tasks;
  OriginReport *reports;
  atomic_size_t hit_count;
} OriginSearches;

static void search_from_origin(void *context, size_t index, uint32_t thread) {
  OriginSearches *f = context;
  const OneToMany *one_to_many = f->shard->one_to_many;
  Hits *hits = &one_to_many->catches[thread].hits;
  OriginReport *report = &f->reports[index];
  *report = (OriginReport){
      .is_done = !index || f->hit_count < f->order.room, .thread = thread, .first = hits->count};
  if (!report->is_done || f->tasks[index].origin == NO_NODE) return;
  RESERVE(*hits, hits->count + one_to_many->goals.count + 1);
  Hit *first = hits->at + hits->count;
  Timeline *timeline = f->shard->timelines;
  OriginSearch search = {timeline_seek(timeline, thread, timeline_now(timeline)),
                         one_to_many->marks.at,
                         f->order,
                         f->tasks[index],
                         first,
                         first + one_to_many->goals.count,
                         0};
  Worker *worker = &f->shard->workers[thread];
  if (search.graph->weighted)
    settle_out(&search, worker->dijkstra.sides);
  else
    bfs_out(&search, &worker->bfs);
  report->count = (size_t)(search.next - first);
  report->arcs = search.arcs;
  hits->count += report->count;
  f->hit_count += report->count;
}

size_t one_to_many_run(Shard *shard, OneToManyOrder order, const OriginTask *tasks, size_t count,
                       OriginReport *reports) {
  OriginSearches searches = {.shard = shard, .order = order, .tasks = tasks};
  searches.reports = reports;
  for (uint32_t thread = 0; thread < shard->config.threads; thread++)
    shard->one_to_many->catches[thread].hits.count = 0;
  timeline_parallel_for(shard->timelines, timeline_now(shard->timelines), shard_tree_threads(shard),
                        count, search_from_origin, &searches);
  return searches.hit_count;
}

void one_to_many_take_hits(Shard *shard, OriginReport *reports, size_t count, Hit *hits) {
  size_t taken = 0;
  for (OriginReport *report = reports; report < reports + count; report++) {
    if (report->count)
      memcpy(hits + taken, shard->one_to_many->catches[report->thread].hits.at + report->first,
             report->count * sizeof *hits);
    report->first = taken;
    taken += report->count;
  }
}
