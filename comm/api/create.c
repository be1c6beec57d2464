/* Making and destroying oracles. */
#include "comm/api/lifetime.h"
#include "comm/reading/read_options.h"

#include "comm/api/handlers.h"
#include "comm/feed/loading.h"
#include "comm/feed/start.h"
#include "comm/methods/methods.h"

const char *dyndist_version(void) { return DYNDIST_VERSION; }

dyndist_oracle *oracle_allocate(void) {
  dyndist_oracle *oracle = calloc(1, sizeof *oracle);
  if (!oracle) return NULL;
  *oracle_link(oracle) = link_alone();
  oracle->heap = heap_create();
  if (oracle->heap) return oracle;
  free(oracle);
  return NULL;
}

static dyndist_options checked_options(const dyndist_options *given) {
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  if (!given) return options;
  /* The options of releases 0.1.0 and 0.2.0 end before these. */
  if (given->size != sizeof options && given->size != offsetof(dyndist_options, names) &&
      given->size != offsetof(dyndist_options, zones))
    fail(STATUS_INVALID,
         "the options must start from DYNDIST_OPTIONS_INIT, of this version or an earlier one");
  memcpy(&options, given, given->size);
  if (!(options.epsilon > 0 && options.epsilon <= 1))
    fail(STATUS_INVALID, "epsilon must be above 0 and at most 1");

  if (options.threads > DYNDIST_MAX_THREADS)
    fail(STATUS_INVALID, "threads must be at most %d", DYNDIST_MAX_THREADS);
  return options;
}

typedef struct {
  dyndist_oracle *oracle;
  GraphSource source;
  const dyndist_options *given;
  dyndist_options options;
  GraphFile file;
} Start;

static GraphFile read_file(const char *path, const dyndist_options *options, uint32_t threads) {
  ReadOptions reading = read_options_of(options);
  reading.threads = threads;
  return graph_file_read(path, &reading);
}

static void read_source(void *context) {
  Start *start = context;
  const GraphSource source = start->source;
  dyndist_options *options = &start->options;
  *options = checked_options(start->given);
  options->weighted = source.path ? options->weighted || options->weight
                                  : source.network && source.network->weighted;
  method_for(options, false); /* to refuse the options before a long read */
  const uint32_t threads = (options->borrows_cpus ? executor_borrow_threads : executor_threads)(
      &start->oracle->feed.stage.executor, options->threads);
  start->file = source.path ? read_file(source.path, options, threads)
                            : source_file_of(source.network, options, threads);
  options->directed = start->file.graph.directed;
  start->oracle->format = start->file.format;
}

static void share_options(Link *link, dyndist_options *options) {
  link_broadcast(link, options, sizeof *options);
  if (link_is_coordinator(link)) return;
  options->note = NULL;
  options->weight = NULL;
}

static void start_on_all_ranks(void *context) {
  Start *start = context;
  Link *link = oracle_link(start->oracle);
  Failure failure = {.status = STATUS_OK};
  if (link_is_coordinator(link)) attempt(start->oracle->heap, read_source, start, &failure);
  if (link->await_coordinator) link->await_coordinator(link);
  if (failure.status) fail_again(&failure);
  share_options(link, &start->options);
  loading_share(link, &start->file);
  feed_start(&start->oracle->feed, method_for(&start->options, start->file.zones.count),
             &start->options, start->file);
  link_sum(link, 0); /* to hear of a rank that has failed since the last collective */
}

dyndist_status oracle_start(dyndist_oracle *oracle, Link link, GraphSource source,
                            const dyndist_options *options, dyndist_oracle **result,
                            dyndist_error *error) {
  link.watch = stopwatch_start(ACTIVITY_LOAD);
  *oracle_link(oracle) = link;
  Failure outcome = {.status = STATUS_OK};
  if (!attempt(oracle->heap, start_on_all_ranks, &(Start){oracle, source, .given = options},
               &outcome))
    link_share_failure(oracle_link(oracle), &outcome);
  stopwatch_switch(&oracle_link(oracle)->watch, ACTIVITY_CALLER);
  oracle->released = outcome.status != STATUS_OK;
  if (outcome.status) dyndist_destroy(oracle);
  *result = outcome.status ? NULL : oracle;
  return report_failure(&outcome, error);
}

static dyndist_status start_alone(GraphSource source, const dyndist_options *options,
                                  dyndist_oracle **result, dyndist_error *error) {
  if (!result) return report_status(STATUS_INVALID, "the place for the oracle is null", error);
  *result = NULL;
  dyndist_oracle *oracle = oracle_allocate();
  if (!oracle) return report_status(STATUS_RESOURCES, "out of memory", error);
  return oracle_start(oracle, link_alone(), source, options, result, error);
}

dyndist_status dyndist_create(uint64_t node_count, const dyndist_edge *edges, size_t edge_count,
                              const dyndist_options *options, dyndist_oracle **oracle,
                              dyndist_error *error) {
  return start_alone(SOURCE_OF_ARRAYS(node_count, edges, edge_count, false, NULL), options, oracle,
                     error);
}

dyndist_status dyndist_create_weighted(uint64_t node_count, const dyndist_edge *edges,
                                       const dyndist_weight *weights, size_t edge_count,
                                       const dyndist_options *options, dyndist_oracle **oracle,
                                       dyndist_error *error) {
  return start_alone(SOURCE_OF_ARRAYS(node_count, edges, edge_count, true, weights), options,
                     oracle, error);
}

dyndist_status dyndist_create_network(const dyndist_network *network,
                                      const dyndist_options *options, dyndist_oracle **oracle,
                                      dyndist_error *error) {
  return start_alone((GraphSource){.network = network}, options, oracle, error);
}

dyndist_status dyndist_open(const char *path, const dyndist_options *options,
                            dyndist_oracle **oracle, dyndist_error *error) {
  return start_alone((GraphSource){.path = path ? path : ""}, options, oracle, error);
}

/* The coordinator comes here only to let go. */
static void take_call(void *context) {
  static const CallHandler handlers[] = {[CALL_APPLY] = handle_apply,
                                         [CALL_RAISE_DECIMALS] = handle_raise_decimals,
                                         [CALL_MATRIX] = handle_matrix,
                                         [CALL_SUMMARY] = handle_summary,
                                         [CALL_IMPACT] = handle_impact,
                                         [CALL_BEGIN_REPLAY] = handle_begin_replay,
                                         [CALL_END_REPLAY] = handle_end_replay,
                                         [CALL_REPORT] = handle_report,
                                         [CALL_POLL] = handle_poll};
  dyndist_oracle *oracle = context;
  Link *link = oracle_link(oracle);
  Call call = {.kind = CALL_END};
  link_broadcast(link, &call, sizeof call);
  stopwatch_switch(&link->watch, ACTIVITY_PLAN);
  oracle->released = call.kind == CALL_END;
  if (!oracle->released) handlers[call.kind](oracle, call.arguments);
}

void oracle_serve(dyndist_oracle *oracle) {
  for (Failure failure; !oracle->released;)
    if (!attempt(oracle->heap, take_call, oracle, &failure))
      link_share_failure(oracle_link(oracle), &failure);
}

void oracle_disconnect(dyndist_oracle *oracle) {
  oracle_serve(oracle);
  link_close(oracle_link(oracle));
}

void dyndist_destroy(dyndist_oracle *oracle) {
  if (!oracle) return;
  if (oracle->forget_finalize) oracle->forget_finalize(oracle);
  oracle_disconnect(oracle);
  heap_destroy(oracle->heap);
  free(oracle);
}
