#include "comm/matrix/by_queries.h"

#include "comm/coordinator/answering.h"
#include "comm/coordinator/profiling.h"
#include "comm/matrix/by_one_to_many.h"
#include "engine/base/random.h"

#define PRICE_QUERY 60.0      /* apart from its trees or its search */
#define FORECAST_ORIGINS 64.0 /* of the whole graph: fewer are not worth a forecast */

enum { MOST_PAIRS = 32, PAIR_STREAM = 7 };

typedef struct {
  Weight distances[MOST_PAIRS];
  size_t count;
  double arcs;
} PairSample;

static double pair_count(const Matrix *m) { return (double)m->from_count * (double)m->to_count; }

/* Adds pairs until the sample has scanned this many arcs. */
static void sample_pairs(const Matrix *m, PairSample *sample, double arcs) {
  const Graph *graph = stage_graph(m->feed->stage);
  Worker *worker = m->feed->stage->exchange.shard->workers;
  const uint64_t before = worker->search.arcs_scanned + dijkstra_pair_arcs(&worker->dijkstra);
  for (const double earlier = sample->arcs; sample->count < MOST_PAIRS && sample->arcs < arcs;) {
    Random random = {.seed = sample->count, .stream = PAIR_STREAM};
    const Node x = ends_top(&m->sources, random_below(&random, m->from_count));
    const Node y = ends_top(&m->targets, random_below(&random, m->to_count));
    Weight *distance = &sample->distances[sample->count++];
    if (x == NO_NODE || y == NO_NODE) continue;
    *distance = graph->weighted ? dijkstra_between(&worker->dijkstra, graph, x, y)
                                : search_distance(&worker->search, graph, x, y, NO_LEVEL);
    sample->arcs = earlier + (double)(worker->search.arcs_scanned +
                                      dijkstra_pair_arcs(&worker->dijkstra) - before);
  }
}

static uint32_t bin_in(const Workload *workload, Weight distance) {
  return bin_of(workload->profile.directions ? profile_gauge(&workload->profile, distance)
                                             : (Level)distance);
}

/* What the workload would be if only the sample's queries had come. */
static Workload workload_for(const Matrix *m, const PairSample *sample) {
  Stage *stage = m->feed->stage;
  Workload workload = stage->workload;
  for (size_t i = 0; i < PROFILE_SAMPLES; i++)
    workload.sources[i] = ends_top(&m->sources, i * m->from_count / PROFILE_SAMPLES);
  sample_graph(&stage->exchange, workload.sources, false, &workload.profile, NULL);
  workload.has_profile = true;
  workload.updates_since_profile = workload.epoch_updates = 0;
  memset(workload.answers, 0, sizeof workload.answers);
  for (size_t i = 0; i < sample->count; i++)
    workload.answers[bin_in(&workload, sample->distances[i])] +=
        (uint64_t)MIN(pair_count(m) / (double)sample->count / (2 * HORIZON) + 1, 1e9);
  workload_forget(&workload);
  return workload;
}

/* If trees would pay, the planner learns at once what is coming. */
static bool trees_would_pay(const Matrix *m, const PairSample *sample, double rival) {
  Feed *feed = m->feed;
  const Workload workload = workload_for(m, sample);
  const bool pays = feed->method->forecast(feed->state, &workload, pair_count(m), rival) < rival;
  if (pays) feed->stage->workload = workload;
  return pays;
}

static bool queries_are_cheaper(Matrix *m) {
  const Graph *graph = stage_graph(m->feed->stage);
  const double arc_price = graph->weighted ? PRICE_WEIGHED_ARC : PRICE_SEARCHED_ARC;
  const double whole = graph->node_count + (double)graph->edge_count * (graph->directed ? 1 : 2);
  const double overhead = PRICE_QUERY * pair_count(m) / arc_price,
               origin_count = (double)matrix_origin_count(m);
  const bool is_bounded = m->within != NO_WEIGHT;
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
    if (trees_would_pay(m, &sample, arc_price * rival)) return true;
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
    if (cursor->to < cursor->matrix->to_count) continue;
    row_finish(cursor->matrix, cursor->from++);
    cursor->to = 0;
  }
  return true;
}

/* A replay has only the caller's own queries, and must come to the same count. */
static void uncount_queries(Stage *stage, uint64_t count) {
  stage->query_count = stage->workload.queries = count;
  workload_startle(&stage->workload, count);
  stage->revision_due = workload_epoch_end(&stage->workload);
}

bool matrix_by_queries(Matrix *m) {
  Feed *feed = m->feed;
  if (!feed->method->forecast || !m->from_count || !m->to_count || !queries_are_cheaper(m))
    return false;
  Cursor cursor = {.matrix = m};
  const uint64_t query_count = feed->stage->query_count;
  feed->delivery.receiver = take_answers;
  feed->delivery.context = &cursor;
  feed->delivery.answers.count = 0;
  feed_end_epoch(feed);
  for (const End *x = m->sources.ends.at; x < m->sources.ends.at + m->from_count; x++)
    for (const End *y = m->targets.ends.at; y < m->targets.ends.at + m->to_count; y++)
      feed_add_query(feed, x->node, y->node, false);
  feed_run_window(feed);
  uncount_queries(feed->stage, query_count);
  feed->delivery.receiver = NULL;
  feed->delivery.context = NULL;
  return true;
}
