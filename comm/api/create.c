/* Making and destroying oracles. */
#include "comm/api/oracle.h"

#include "comm/methods/methods.h"
#include "comm/server/resources.h"

const char *dyndist_version(void) { return DYNDIST_VERSION; }

dyndist_oracle *oracle_allocate(void) {
  dyndist_oracle *oracle = calloc(1, sizeof *oracle);
  if (!oracle) return NULL;
  oracle->server.link = link_alone();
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
  const dyndist_options *options;
} Start;

static GraphFile read_file(const char *path, const dyndist_options *options, Server *server,
                           uint32_t threads) {
  return graph_file_read(path, &(ReadOptions){.format = options->format,
                                              .columns = options->columns,
                                              .names = options->names,
                                              .weighted = options->weighted,
                                              .directed = options->directed,
                                              .undirected = options->undirected,
                                              .delimiter = options->delimiter,
                                              .zones = options->zones,
                                              .ids = options->ids,
                                              .reads_as_0_2 = options->reads_as_0_2,
                                              .weight = options->weight,
                                              .decimals = options->decimals,
                                              .threads = threads,
                                              .defers_building = true,
                                              .note = options->note,
                                              .note_context = options->note_context,
                                              .foresee = server_foresee_graph,
                                              .foresee_context = server});
}

static void start_coordinator(void *context) {
  const Start *start = context;
  const GraphSource source = start->source;
  dyndist_oracle *oracle = start->oracle;
  dyndist_options options = checked_options(start->options);
  options.weighted =
      source.path ? options.weighted || options.weight : source.network && source.network->weighted;
  method_for(&options, false); /* to refuse the options before a long read */
  const uint32_t threads = (options.borrows_cpus ? server_borrow_threads : server_threads)(
      &oracle->server, options.threads);
  const GraphFile file = source.path ? read_file(source.path, &options, &oracle->server, threads)
                                     : source_file_of(source.network, options.directed, threads);
  options.directed = file.graph.directed;
  const Method *method = method_for(&options, file.zones.count);
  oracle->format = file.format;
  oracle->decimals = file.decimals;
  coordinator_start(&oracle->coordinator, &oracle->server, method, &options, file, threads);
}

dyndist_status oracle_start(dyndist_oracle *oracle, Link link, GraphSource source,
                            const dyndist_options *options, dyndist_oracle **result,
                            dyndist_error *error) {
  Server *server = &oracle->server;
  server->link = link;
  server->link.heap = oracle->heap;
  server->watch = stopwatch_start(ACTIVITY_LOAD);
  Failure outcome = {.status = STATUS_OK};
  if (link.rank == 0) {
    attempt(oracle->heap, start_coordinator, &(Start){oracle, source, options}, &outcome);
    if (link.ranks > 1) link.calls->send_outcome(&server->link, &outcome);
    stopwatch_switch(&server->watch, ACTIVITY_CALLER);
  } else {
    outcome = server_run(server);
  }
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

void oracle_disconnect(dyndist_oracle *oracle) {
  Link *link = &oracle->server.link;
  if (link->ranks > 1 && !oracle->released) {
    if (link->rank == 0)
      link->calls->send_outcome(link, &(Failure){.status = STATUS_OK});
    else
      server_run(&oracle->server); /* rank 0 counts on this rank until it lets go */
  }
  if (link->calls) link->calls->close(link);
  *link = link_alone();
  oracle->released = true;
}

void dyndist_destroy(dyndist_oracle *oracle) {
  if (!oracle) return;
  if (oracle->forget_finalize) oracle->forget_finalize(oracle);
  oracle_disconnect(oracle);
  heap_destroy(oracle->heap);
  free(oracle);
}
