#include "comm/matrix/by_search.h"

#include "engine/matrix/nearest.h"

typedef struct {
  Weight distance;
  uint32_t source, target;
} Hit;
typedef VECTOR(Hit) Hits;

/* Hits exist twice while they are gathered, and again while they are sorted. */
enum { HIT_COPIES = 4 };

typedef struct {
  Matrix *matrix;
  Goals goals;
  Hits *own_hits; /* by thread */
  Hit *hits;      /* by source */
  size_t *starts;
  NearTarget *nearest;
} Searching;

static const Graph *graph_of(const Matrix *m) { return stage_graph(m->answering->stage); }

static Searching searching_from(Matrix *m, Direction side) {
  return (Searching){m, .goals = goals_of(&m->lists, opposite(side), graph_of(m)->node_count)};
}

static uint64_t search(Searching *s, size_t origin, uint32_t thread) {
  Matrix *m = s->matrix;
  Shard *shard = &matrix_executor(m)->shard;
  MatrixRow *row = &m->scratches[thread].row;
  EXTEND(row->distances, m->lists.nodes[s->goals.side].count, 0xff);
  return one_to_many(&shard->workers[thread],
                     timeline_seek(shard->timelines, thread, timeline_now(shard->timelines)),
                     &m->lists, &s->goals, origin, row);
}

/* Empties the row of a search from this target. */
static void take_hits(Matrix *m, size_t target, uint32_t thread, Hits *hits) {
  MatrixRow *row = &m->scratches[thread].row;
  while (row->found.count) {
    const uint32_t source = row->found.at[--row->found.count];
    if (row->distances.at[source] <= m->lists.within)
      PUSH(*hits, (Hit){row->distances.at[source], source, (uint32_t)target});
    row->distances.at[source] = NO_WEIGHT;
  }
}

/* Sets the choice's price for searches from this side, and returns how many hits they will have. */
static double sample(Matrix *m, Direction side, SearchChoice *choice) {
  enum { MOST_SAMPLES = 4, ORIGINS_PER_SAMPLE = 64 };
  const size_t count = m->lists.nodes[side].count;
  size_t samples = count > 1 ? MIN(count / ORIGINS_PER_SAMPLE + 1, MOST_SAMPLES) : 0;
  Searching s = searching_from(m, side);
  Hits hits = {0};
  uint64_t arcs = 0, most = 0;
  for (size_t i = 0; i < samples; i++) {
    const size_t origin = (2 * i + 1) * count / (2 * samples);
    const uint64_t scanned = search(&s, origin, 0);
    take_hits(m, origin, 0, &hits);
    if (scanned > most) choice->start = lists_exits(&m->lists, side, origin, &(Exit){0}).at->node;
    most = MAX(most, scanned);
    arcs += scanned;
    /* The others could be no dearer. */
    if (2 * (double)scanned > graph_search_arcs(graph_of(m))) samples = i + 1;
  }
  const double scale = (double)count / (double)MAX(samples, 1),
               expected = scale * (double)hits.count;
  choice->price = price_searched_arc(graph_of(m)->weighted) * scale * (double)arcs;
  goals_release(&s.goals);
  RELEASE(hits);
  return expected;
}

SearchChoice matrix_choose_search(Matrix *m) {
  const MatrixLists *lists = &m->lists;
  const Graph *graph = graph_of(m);
  const double memory = (double)matrix_executor(m)->memory;
  SearchChoice choice = {SEARCH_FROM_TARGETS, 0, 0};
  const double each = (double)lists->nearest,
               for_nearest = each * price_searched_arc(graph->weighted) * graph_search_arcs(graph);
  const bool nearest_fits =
      lists->nearest == 1 ||
      (lists->nearest && each * graph->node_count * sizeof(NearTarget) <= memory);
  /* A search from a source stops at its nearest, which one from a target cannot. */
  if (lists->nodes[OUTWARD].count <= lists->nodes[INWARD].count ||
      (nearest_fits && lists->within == NO_WEIGHT) ||
      sample(m, INWARD, &choice) * HIT_COPIES * sizeof(Hit) > memory) {
    choice.kind = SEARCH_FROM_SOURCES;
    sample(m, OUTWARD, &choice);
  }
  if (nearest_fits && for_nearest < choice.price)
    choice = (SearchChoice){SEARCH_FOR_NEAREST, for_nearest, choice.start};
  return choice;
}

static void search_from_source(void *context, size_t source, uint32_t thread) {
  search(context, source, thread);
}

static void search_from_target(void *context, size_t index, uint32_t thread) {
  Searching *s = context;
  const Link *link = &matrix_executor(s->matrix)->link;
  const size_t target = index * link->ranks + link->rank;
  if (target >= s->matrix->lists.nodes[INWARD].count) return;
  search(s, target, thread);
  Hits hits = s->own_hits[thread];
  take_hits(s->matrix, target, thread, &hits);
  s->own_hits[thread] = hits;
}

static void sort_hits(Searching *s, const Hits *hits) {
  const size_t sources = s->matrix->lists.nodes[OUTWARD].count;
  s->starts = NEW(size_t, sources + 2);
  s->hits = NEW(Hit, hits->count);
  for (size_t i = 0; i < hits->count; i++) s->starts[hits->at[i].source + (size_t)2]++;
  for (size_t source = 0; source < sources; source++)
    s->starts[source + 2] += s->starts[source + 1];
  for (size_t i = 0; i < hits->count; i++)
    s->hits[s->starts[hits->at[i].source + 1]++] = hits->at[i];
}

static void search_from_targets(Searching *s) {
  Executor *executor = matrix_executor(s->matrix);
  Shard *shard = &executor->shard;
  s->own_hits = NEW(Hits, shard->config.threads);
  timeline_parallel_for(
      shard->timelines, timeline_now(shard->timelines), shard_search_threads(shard),
      s->matrix->lists.nodes[INWARD].count / executor->link.ranks + 1, search_from_target, s);
  for (uint32_t thread = 1; thread < shard->config.threads; thread++) {
    APPEND(*s->own_hits, s->own_hits[thread].at, s->own_hits[thread].count);
    RELEASE(s->own_hits[thread]);
  }
  ALL_GATHER_LISTS(link_communicator(&executor->link, 1), *s->own_hits);
  sort_hits(s, s->own_hits);
  RELEASE(*s->own_hits);
  release(s->own_hits);
}

static void row_from_hits(void *context, size_t source, uint32_t thread) {
  const Searching *s = context;
  for (const Hit *hit = s->hits + s->starts[source]; hit < s->hits + s->starts[source + 1]; hit++)
    row_lower(&s->matrix->scratches[thread].row, hit->target, hit->distance);
}

static void row_from_nearest(void *context, size_t source, uint32_t thread) {
  const Searching *s = context;
  nearest_fill_row(s->nearest, &s->matrix->lists, source, &s->matrix->scratches[thread].row);
}

void matrix_by_search(Matrix *m, SearchKind kind) {
  static const RowMaker makers[] = {search_from_source, row_from_hits, row_from_nearest};
  const Activity before = executor_switch(matrix_executor(m), ACTIVITY_SEARCH);
  Searching s =
      kind == SEARCH_FOR_NEAREST
          ? (Searching){m, .nearest = nearest_find(
                               graph_of(m), &m->lists,
                               &matrix_executor(m)->shard.workers->dijkstra.sides->arcs_scanned)}
          : searching_from(m, kind == SEARCH_FROM_SOURCES ? OUTWARD : INWARD);
  if (kind == SEARCH_FROM_TARGETS) search_from_targets(&s);
  matrix_deliver_rows(m, (Span){0, m->lists.nodes[OUTWARD].count}, makers[kind], &s);
  executor_switch(matrix_executor(m), before);
  goals_release(&s.goals);
  release(s.hits);
  release(s.starts);
  release(s.nearest);
}
