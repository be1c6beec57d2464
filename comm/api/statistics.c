/* What an oracle has done, and its ranks' requests to stop. */
#include "comm/api/handlers.h"

typedef struct {
  double seconds[ACTIVITIES];
  uint64_t peak_tree_bytes, peak_memory;
  uint64_t messages_sent, bytes_sent, arcs_scanned, searches;
} RankReport;

static void widen(dyndist_spread *spread, double value, Rank rank, Rank ranks) {
  spread->min = rank ? MIN(spread->min, value) : value;
  spread->max = MAX(spread->max, value);
  spread->mean += value / ranks;
}

static void add_reports(dyndist_statistics *s, const Executor *executor,
                        const RankReport *reports) {
  dyndist_spread *const seconds[ACTIVITIES] = {
      [ACTIVITY_CALLER] = &s->caller_seconds, [ACTIVITY_LOAD] = &s->load_seconds,
      [ACTIVITY_PLAN] = &s->plan_seconds,     [ACTIVITY_COVERS] = &s->cover_seconds,
      [ACTIVITY_TREES] = &s->tree_seconds,    [ACTIVITY_SEARCH] = &s->search_seconds,
      [ACTIVITY_SPLIT] = &s->split_seconds,   [ACTIVITY_WAIT] = &s->wait_seconds};
  const Rank ranks = s->ranks = executor->link.ranks;
  for (Rank rank = 0; rank < ranks; rank++) {
    const RankReport *report = &reports[rank];
    for (size_t activity = 0; activity < ACTIVITIES; activity++)
      widen(seconds[activity], report->seconds[activity], rank, ranks);
    widen(&s->peak_bytes, (double)report->peak_memory, rank, ranks);
    widen(&s->peak_tree_bytes, (double)report->peak_tree_bytes, rank, ranks);
    s->edges_scanned += report->arcs_scanned;
    s->searched_queries += report->searches;
    s->messages += report->messages_sent;
    s->message_bytes += report->bytes_sent;
  }
  s->threads = executor->shard.config.threads;
  s->memory = executor->shard.config.memory;
  static const char *const kernels[] = {
      [VECTORS_NONE] = "portable", [VECTORS_AVX2] = "avx2", [VECTORS_AVX512] = "avx512"};
  s->kernels = kernels[executor->shard.config.vectors];
}

static int by_radius(const void *a, const void *b) {
  return ORDER(((const dyndist_scale_statistics *)a)->radius,
               ((const dyndist_scale_statistics *)b)->radius);
}

static void list_scales(dyndist_oracle *oracle) {
  const Stage *stage = &oracle->feed.stage;
  oracle->scales.count = 0;
  if (oracle->statistics.searched_queries)
    PUSH(oracle->scales, (dyndist_scale_statistics){.depth = DYNDIST_NO_PATH,
                                                    .probes = oracle->statistics.searched_queries});
  for (size_t i = 0; i < stage->scales.records.count; i++) {
    const ScaleRecord *r = &stage->scales.records.at[i];
    const int64_t depth = r->depth == NO_LEVEL ? DYNDIST_NO_PATH : (int64_t)r->depth;
    PUSH(oracle->scales, (dyndist_scale_statistics){r->radius, depth, r->centers, r->opens,
                                                    r->moves, r->trees, r->probes});
  }
  SORT(oracle->scales, by_radius);
}

static void fill_statistics(dyndist_oracle *oracle, const RankReport *reports) {
  const Feed *feed = &oracle->feed;
  const Answering *answering = &feed->answering;
  dyndist_statistics *s = &oracle->statistics;
  *s = (dyndist_statistics){.format = oracle->format,
                            .first_node_count = feed->first_node_count,
                            .first_edge_count = feed->first_edge_count,
                            .algorithm = feed->stage.options.algorithm,
                            .eager = feed->stage.options.eager,
                            .queries = feed->stage.query_count,
                            .edge_changes = feed->network.edge_changes,
                            .unproven_answers = answering->delivery.unproven,
                            .windows = answering->window_count};
  add_reports(s, &feed->stage.executor, reports);
  list_scales(oracle);
  s->scale_count = oracle->scales.count;
  s->scales = oracle->scales.at;
  if (answering->method->describe) answering->method->describe(answering->state, s);
}

void handle_report(dyndist_oracle *oracle, void *arguments) {
  (void)arguments;
  Link *link = oracle_link(oracle);
  const Stage *stage = &oracle->feed.stage;
  RankReport own = {.peak_tree_bytes = stage->executor.shard.peak_tree_bytes,
                    .peak_memory = machine_peak_memory(),
                    .messages_sent = link->messages_sent,
                    .bytes_sent = link->bytes_sent,
                    .arcs_scanned = shard_arcs_scanned(&stage->executor.shard),
                    .searches = stage->searches.count};
  memcpy(own.seconds, link->watch.seconds, sizeof own.seconds);
  Inbox reports = {0};
  link_gather(link, (Payload){&own, sizeof own}, &reports);
  if (link_is_coordinator(link)) fill_statistics(oracle, (const void *)reports.at);
  inbox_release(&reports);
}

dyndist_status dyndist_get_statistics(dyndist_oracle *oracle, const dyndist_statistics **statistics,
                                      dyndist_error *error) {
  if (!statistics)
    return report_status(STATUS_INVALID, "the place for the statistics is null", error);
  const dyndist_status status = oracle_call(oracle, CALL_REPORT, handle_report, NULL, 0, error);
  *statistics = status ? NULL : &oracle->statistics;
  return status;
}

void dyndist_watch_flag(dyndist_oracle *oracle, const volatile sig_atomic_t *flag) {
  if (oracle) oracle->stop_flag = flag;
}

void handle_poll(dyndist_oracle *oracle, void *arguments) {
  *(bool *)arguments = link_sum(oracle_link(oracle), oracle->stop_flag && *oracle->stop_flag);
}

dyndist_status dyndist_poll_flags(dyndist_oracle *oracle, bool *any_is_set, dyndist_error *error) {
  if (!any_is_set) return report_status(STATUS_INVALID, "the place for the answer is null", error);
  *any_is_set = false;
  return oracle_call(oracle, CALL_POLL, handle_poll, any_is_set, sizeof *any_is_set, error);
}
