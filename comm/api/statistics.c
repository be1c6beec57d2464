/* What an oracle has done, and its ranks' requests to stop. */
#include "comm/api/oracle.h"

static void widen(dyndist_spread *spread, double value, Rank rank, Rank ranks) {
  spread->min = rank ? MIN(spread->min, value) : value;
  spread->max = MAX(spread->max, value);
  spread->mean += value / ranks;
}

static void add_reports(dyndist_statistics *s, const Exchange *exchange) {
  dyndist_spread *const seconds[ACTIVITIES] = {
      [ACTIVITY_CALLER] = &s->caller_seconds, [ACTIVITY_LOAD] = &s->load_seconds,
      [ACTIVITY_PLAN] = &s->plan_seconds,     [ACTIVITY_COVERS] = &s->cover_seconds,
      [ACTIVITY_TREES] = &s->tree_seconds,    [ACTIVITY_SEARCH] = &s->search_seconds,
      [ACTIVITY_SPLIT] = &s->split_seconds,   [ACTIVITY_WAIT] = &s->wait_seconds};
  const Rank ranks = s->ranks = exchange->ranks;
  for (Rank rank = 0; rank < ranks; rank++) {
    const RankReport *report = &exchange->reports[rank];
    for (size_t activity = 0; activity < ACTIVITIES; activity++)
      widen(seconds[activity], report->seconds[activity], rank, ranks);
    widen(&s->peak_bytes, (double)report->peak_memory, rank, ranks);
    widen(&s->peak_tree_bytes, (double)report->peak_tree_bytes, rank, ranks);
    s->edges_scanned += report->arcs_scanned;
    s->messages += report->messages_sent;
    s->message_bytes += report->bytes_sent;
  }
  s->threads = exchange->reports[0].threads;
  s->memory = exchange->reports[0].tree_memory;
  static const char *const kernels[] = {
      [VECTORS_NONE] = "portable", [VECTORS_AVX2] = "avx2", [VECTORS_AVX512] = "avx512"};
  s->kernels = kernels[exchange->reports[0].vectors];
}

static int by_radius(const void *a, const void *b) {
  return ORDER(((const dyndist_scale_statistics *)a)->radius,
               ((const dyndist_scale_statistics *)b)->radius);
}

static void list_scales(dyndist_oracle *oracle) {
  const Stage *stage = &oracle->coordinator.stage;
  oracle->scales.count = 0;
  if (stage->searches.count)
    PUSH(oracle->scales,
         (dyndist_scale_statistics){.depth = DYNDIST_NO_PATH, .probes = stage->searches.count});
  for (size_t i = 0; i < stage->scales.records.count; i++) {
    const ScaleRecord *r = &stage->scales.records.at[i];
    const int64_t depth = r->depth == NO_LEVEL ? DYNDIST_NO_PATH : (int64_t)r->depth;
    PUSH(oracle->scales, (dyndist_scale_statistics){r->radius, depth, r->centers, r->opens,
                                                    r->moves, r->trees, r->probes});
  }
  SORT(oracle->scales, by_radius);
}

static void gather(void *context) {
  dyndist_oracle *oracle = context;
  Coordinator *c = &oracle->coordinator;
  exchange_collect_reports(&c->stage.exchange);
  list_scales(oracle);
  oracle->statistics = (dyndist_statistics){.format = oracle->format,
                                            .first_node_count = c->first_node_count,
                                            .first_edge_count = c->first_edge_count,
                                            .algorithm = c->stage.options.algorithm,
                                            .eager = c->stage.options.eager,
                                            .queries = c->stage.query_count,
                                            .edge_changes = c->feed.edge_changes,
                                            .unproven_answers = c->feed.delivery.unproven,
                                            .searched_queries = c->stage.searches.count,
                                            .windows = c->feed.window_count,
                                            .scale_count = oracle->scales.count,
                                            .scales = oracle->scales.at};
  add_reports(&oracle->statistics, &c->stage.exchange);
  if (c->feed.method->describe) c->feed.method->describe(c->feed.state, &oracle->statistics);
}

dyndist_status dyndist_get_statistics(dyndist_oracle *oracle, const dyndist_statistics **statistics,
                                      dyndist_error *error) {
  if (!statistics)
    return report_status(STATUS_INVALID, "the place for the statistics is null", error);
  const dyndist_status status = oracle_run(oracle, gather, oracle, error);
  *statistics = status ? NULL : &oracle->statistics;
  return status;
}

void dyndist_watch_flag(dyndist_oracle *oracle, const volatile sig_atomic_t *flag) {
  if (oracle) oracle->server.stop_flag = flag;
}

static void poll_ranks(void *oracle) {
  exchange_poll(&((dyndist_oracle *)oracle)->coordinator.stage.exchange);
}

dyndist_status dyndist_poll_flags(dyndist_oracle *oracle, bool *any_is_set, dyndist_error *error) {
  if (!any_is_set) return report_status(STATUS_INVALID, "the place for the answer is null", error);
  const dyndist_status status = oracle_run(oracle, poll_ranks, oracle, error);
  *any_is_set = !status && oracle->coordinator.stage.exchange.flags.wants_stop;
  return status;
}
