#include "comm/matrix/by_queries.h"

#include "comm/matrix/by_one_to_many.h"
#include "engine/base/random.h"
#include "engine/shard/searching.h"

#define PRICE_QUERY 60.0      /* apart from its trees or its search */
#define FORECAST_ORIGINS 64.0 /* of the whole graph: fewer are not worth a forecast */

enum { MOST_PAIRS = 32, PAIR_STREAM = 7 };

typedef struct {
  size_t count;
  double arcs;
  uint64_t most_arcs;
  Node source; /* of the dearest */
} PairSample;

static double pair_count(const Matrix *m) {
  return (double)m->order.from_count * (double)m->order.to_count;
}

/* Adds pairs until the sample has scanned this many arcs. */
static void sample_pairs(const Matrix *m, PairSample *sample, double arcs) {
  Stage *stage = &m->feed->stage;
  const Graph *graph = stage_graph(stage);
  while (sample->count < MOST_PAIRS && sample->arcs < arcs) {
    Random random = {.seed = sample->count++, .stream = PAIR_STREAM};
    const Node x = ends_top(&m->sources, random_below(&random, m->order.from_count));
    const Node y = ends_top(&m->targets, random_below(&random, m->order.to_count));
    if (x == NO_NODE || y == NO_NODE) continue;
    const uint64_t scanned = worker_measure_search(stage->executor.shard.workers, graph, x, y);
    sample->arcs += (double)scanned;
    if (scanned > sample->most_arcs) sample->source = x;
    sample->most_arcs = MAX(sample->most_arcs, scanned);
  }
}

static double forecast(const Matrix *m, const PairSample *sample) {
  const Answering *answering = &m->feed->answering;
  return answering->method->forecast(answering->state, pair_count(m),
                                     sample->arcs / (double)sample->count, sample->source);
}

static bool queries_are_cheaper(Matrix *m) {
  const Graph *graph = stage_graph(&m->feed->stage);
  const double arc_price = price_searched_arc(graph->weighted);
  const double whole = graph->node_count + (double)graph->edge_count * (graph->directed ? 1 : 2);
  const double overhead = PRICE_QUERY * pair_count(m) / arc_price,
               origin_count = (double)matrix_origin_count(m);
  const bool is_bounded = m->order.within != NO_WEIGHT;
  if (origin_count * whole <= overhead) return false;
  double one_to_many = origin_count * (is_bounded ? matrix_sample_origins(m) : whole);
  if (is_bounded && one_to_many <= overhead + whole) return false;
  PairSample sample = {0};
  sample_pairs(m, &sample, MIN(whole / 2, one_to_many / 16));
  const double searches = overhead + sample.arcs / (double)sample.count * pair_count(m);
  if (searches <= whole) return true;
  if (!is_bounded) one_to_many = origin_count * matrix_sample_origins(m);
  const double rival = MIN(one_to_many, searches) - overhead;
  if (rival > FORECAST_ORIGINS * whole) {
    sample_pairs(m, &sample, rival / FORECAST_ORIGINS);
    if (forecast(m, &sample) < arc_price * rival) return true;
  }
  return searches < one_to_many;
}

typedef struct {
  Matrix *matrix;
  size_t from, to;
} Cursor;

static bool take_answers(void *context, const int64_t *answers, size_t count,
                         const dyndist_node *paths) {
  (void)paths;
  Cursor *cursor = context;
  for (size_t i = 0; i < count; i++) {
    row_add(cursor->matrix, cursor->to++,
            answers[i] == DYNDIST_NO_PATH ? NO_WEIGHT : (Weight)answers[i]);
    if (cursor->to < cursor->matrix->order.to_count) continue;
    row_finish(cursor->matrix, cursor->from++);
    cursor->to = 0;
  }
  return true;
}

/* The pairs are dealt to the ranks in runs. */
static void ask_pairs(const Matrix *m) {
  enum { RUN = 1 << 14 };
  const Link *link = &m->feed->stage.executor.link;
  const uint64_t columns = m->order.to_count, count = m->order.from_count * columns;
  Edge *ends = NEW(Edge, RUN);
  for (uint64_t first = 0; first < count; first += RUN) {
    QueryRun run = {partition_deal(first / RUN, link->ranks), NULL, MIN(RUN, count - first), false};
    if (run.home == link->rank) run.ends = ends;
    for (size_t i = 0, from = first / columns, to = first % columns; run.ends && i < run.count;
         i++) {
      ends[i] = (Edge){m->sources.ends.at[from].node, m->targets.ends.at[to].node};
      from += ++to == columns;
      to = to == columns ? 0 : to;
    }
    answering_add(&m->feed->answering, &m->feed->network.updates.pendants, run);
  }
  release(ends);
}

/* A replay has only the caller's own queries, and must come to the same count. */
bool matrix_by_queries(Matrix *m) {
  Answering *answering = &m->feed->answering;
  Stage *stage = &m->feed->stage;
  if (!answering->method->forecast || pair_count(m) <= 0 || !queries_are_cheaper(m)) return false;
  Cursor cursor = {.matrix = m};
  const uint64_t query_count = stage->query_count;
  answering->delivery.recipient = (Recipient){take_answers, NULL, &cursor};
  stage->expected_count = query_count + (uint64_t)pair_count(m);
  ask_pairs(m);
  answering_run_window(answering);
  stage->query_count = query_count;
  answering->delivery.recipient = (Recipient){0};
  return true;
}
