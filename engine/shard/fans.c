#include "engine/shard/fans.h"

typedef struct {
  Hits hits;
  char gap[FALSE_SHARING_GAP];
} Catch;

struct Fans {
  Nodes goals;
  Indices marks;  /* by node: one more than its number as a goal, else 0 */
  Catch *catches; /* by thread */
};

void fans_set_goals(Shard *shard, const Node *goals, size_t count) {
  if (!shard->fans) {
    shard->fans = NEW(Fans, 1);
    shard->fans->catches = NEW(Catch, shard->config.threads);
  }
  Fans *fans = shard->fans;
  for (size_t i = 0; i < fans->goals.count; i++) fans->marks.at[fans->goals.at[i]] = 0;
  for (uint32_t thread = 0; !count && thread < shard->config.threads; thread++)
    RELEASE(fans->catches[thread].hits);
  FIT_SPARSE(fans->marks, timeline_node_count(shard->timelines));
  fans->goals.count = 0;
  APPEND(fans->goals, goals, count);
  for (uint32_t i = 0; i < count; i++) fans->marks.at[goals[i]] = i + 1;
}

typedef struct {
  const Graph *graph;
  const uint32_t *marks;
  FanOrder order;
  FanTask task;
  Hit *next, *end; /* with room for one more, and the end once all goals are found */
  uint64_t arcs;
} Fan;

static inline void visit(Fan *fan, Node node, Weight distance) {
  const uint32_t mark = fan->marks[node];
  *fan->next = (Hit){distance, mark - 1, fan->task.number};
  fan->next += mark != 0;
  fan->arcs += graph_degree(fan->graph, node) + 1;
}

static void sweep_out(Fan *fan, Sweep *sweep) {
  size_t seen = 0, count = sweep_run(sweep, fan->graph, &fan->task.origin, 1, 0, SIZE_MAX);
  for (Level level = 0; seen < count; count = sweep_deepen(sweep, fan->graph, ++level)) {
    for (; seen < count; seen++) visit(fan, sweep->visited.at[seen], level);
    if (fan->next == fan->end || level == fan->order.radius) return;
  }
}

static void settle_out(Fan *fan, Dijkstra *dijkstra) {
  dijkstra_begin(dijkstra, fan->graph, fan->task.origin, fan->order.direction);
  for (Node node; fan->next < fan->end &&
                  (node = dijkstra_settle(dijkstra, fan->graph, fan->order.radius)) != NO_NODE;)
    visit(fan, node, dijkstra_distance(dijkstra, node));
}

typedef struct {
  Shard *shard;
  FanOrder order;
  const FanTask *tasks;
  FanReport *reports;
  atomic_size_t hit_count;
} Fanning;

static void run_fan(void *context, size_t index, uint32_t thread) {
  Fanning *f = context;
  const Fans *fans = f->shard->fans;
  Hits *hits = &fans->catches[thread].hits;
  FanReport *report = &f->reports[index];
  *report = (FanReport){
      .is_done = !index || f->hit_count < f->order.room, .thread = thread, .first = hits->count};
  if (!report->is_done || f->tasks[index].origin == NO_NODE) return;
  RESERVE(*hits, hits->count + fans->goals.count + 1);
  Hit *first = hits->at + hits->count;
  Timeline *timeline = f->shard->timelines;
  Fan fan = {timeline_seek(timeline, thread, timeline_now(timeline)),
             fans->marks.at,
             f->order,
             f->tasks[index],
             first,
             first + fans->goals.count,
             0};
  Worker *worker = &f->shard->workers[thread];
  if (fan.graph->weighted)
    settle_out(&fan, worker->dijkstra.sides);
  else
    sweep_out(&fan, &worker->sweep);
  report->count = (size_t)(fan.next - first);
  report->arcs = fan.arcs;
  hits->count += report->count;
  f->hit_count += report->count;
}

size_t fans_run(Shard *shard, FanOrder order, const FanTask *tasks, size_t count,
                FanReport *reports) {
  Fanning fanning = {.shard = shard, .order = order, .tasks = tasks};
  fanning.reports = reports;
  for (uint32_t thread = 0; thread < shard->config.threads; thread++)
    shard->fans->catches[thread].hits.count = 0;
  timeline_parallel_for(shard->timelines, timeline_now(shard->timelines), shard_tree_threads(shard),
                        count, run_fan, &fanning);
  return fanning.hit_count;
}

void fans_take_hits(Shard *shard, FanReport *reports, size_t count, Hit *hits) {
  size_t taken = 0;
  for (FanReport *report = reports; report < reports + count; report++) {
    if (report->count)
      memcpy(hits + taken, shard->fans->catches[report->thread].hits.at + report->first,
             report->count * sizeof *hits);
    report->first = taken;
    taken += report->count;
  }
}
