#include "comm/include/dyndist_mpi.h"

#include "comm/api/lifetime.h"
#include "comm/transport/link_mpi.h"

/* Collective. At MPI_THREAD_SINGLE, MPI may assume that the process has no other thread. */
static bool all_may_use_threads(MPI_Comm communicator) {
  int level = MPI_THREAD_SINGLE, all = 0;
  MPI_Query_thread(&level);
  int own = level >= MPI_THREAD_FUNNELED;
  MPI_Allreduce(&own, &all, 1, MPI_INT, MPI_MIN, communicator);
  return all;
}

/* Options that are not valid stay so, to be refused with the usual message. */
static dyndist_options on_one_thread(const dyndist_options *given) {
  dyndist_options options = DYNDIST_OPTIONS_INIT;
  if (given) {
    memcpy(&options, given, MIN(given->size, sizeof options));
    options.size = given->size;
  }
  options.borrows_cpus = false;
  if (options.threads == 1 || options.threads > DYNDIST_MAX_THREADS) return options;
  options.threads = 1;
  if (options.note && options.size <= sizeof options)
    options.note(options.note_context,
                 "MPI has not granted MPI_THREAD_FUNNELED, so each rank uses one thread");
  return options;
}

/* MPI_Finalize deletes the attributes of MPI_COMM_SELF first, while MPI still works. */
static int disconnect(MPI_Comm self, int key, void *attribute, void *unused) {
  (void)self, (void)key, (void)unused;
  dyndist_oracle *oracle = attribute;
  oracle_disconnect(oracle);
  oracle->forget_finalize = NULL;
  oracle->broken = (Failure){STATUS_INVALID, "MPI has been finalized; only destroy the oracle"};
  return MPI_SUCCESS;
}

static void forget_finalize(dyndist_oracle *oracle) {
  MPI_Comm_delete_attr(MPI_COMM_SELF, oracle->finalize_key);
  MPI_Comm_free_keyval(&oracle->finalize_key);
}

static void disconnect_at_finalize(dyndist_oracle *oracle) {
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, disconnect, &oracle->finalize_key, NULL);
  MPI_Comm_set_attr(MPI_COMM_SELF, oracle->finalize_key, oracle);
  oracle->forget_finalize = forget_finalize;
}

static bool thread_may_call_mpi(void) {
  int level = MPI_THREAD_SINGLE, is_main = 0;
  MPI_Query_thread(&level);
#ifdef SMPI_H
  is_main = 1; /* SimGrid says so of rank 0 only, and its ranks have no other threads */
#else
  MPI_Is_thread_main(&is_main);
#endif
  return is_main || level >= MPI_THREAD_SERIALIZED;
}

static dyndist_status start_together(MPI_Comm communicator, GraphSource source,
                                     const dyndist_options *options, dyndist_oracle **result,
                                     dyndist_error *error) {
  int initialized = 0, finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  if (result) *result = NULL;
  if (!initialized || finalized || communicator == MPI_COMM_NULL || !result)
    return report_status(STATUS_INVALID,
                         "this needs MPI_Init, a communicator and a place for the oracle", error);
  if (!thread_may_call_mpi())
    return report_status(STATUS_INVALID,
                         "only the thread that started MPI may make an oracle, unless MPI has "
                         "granted MPI_THREAD_SERIALIZED",
                         error);
  int rank = 0;
  MPI_Comm_rank(communicator, &rank);
  dyndist_options limited;
  if (!all_may_use_threads(communicator) && rank == 0) {
    limited = on_one_thread(options);
    options = &limited;
  }
  dyndist_oracle *oracle = oracle_allocate();
  Link link;
  if (!link_open_mpi(&link, communicator, oracle != NULL)) {
    dyndist_destroy(oracle);
    return report_status(STATUS_RESOURCES, "out of memory", error);
  }
  const dyndist_status status = oracle_start(oracle, link, source, options, result, error);
  if (*result) disconnect_at_finalize(*result);
  return status;
}

dyndist_status dyndist_mpi_create(MPI_Comm communicator, uint64_t node_count,
                                  const dyndist_edge *edges, size_t edge_count,
                                  const dyndist_options *options, dyndist_oracle **oracle,
                                  dyndist_error *error) {
  return start_together(communicator, SOURCE_OF_ARRAYS(node_count, edges, edge_count, false, NULL),
                        options, oracle, error);
}

dyndist_status dyndist_mpi_create_weighted(MPI_Comm communicator, uint64_t node_count,
                                           const dyndist_edge *edges, const dyndist_weight *weights,
                                           size_t edge_count, const dyndist_options *options,
                                           dyndist_oracle **oracle, dyndist_error *error) {
  return start_together(communicator,
                        SOURCE_OF_ARRAYS(node_count, edges, edge_count, true, weights), options,
                        oracle, error);
}

dyndist_status dyndist_mpi_create_network(MPI_Comm communicator, const dyndist_network *network,
                                          const dyndist_options *options, dyndist_oracle **oracle,
                                          dyndist_error *error) {
  return start_together(communicator, (GraphSource){.network = network}, options, oracle, error);
}

dyndist_status dyndist_mpi_open(MPI_Comm communicator, const char *path,
                                const dyndist_options *options, dyndist_oracle **oracle,
                                dyndist_error *error) {
  return start_together(communicator, (GraphSource){.path = path ? path : ""}, options, oracle,
                        error);
}

void dyndist_mpi_serve(dyndist_oracle *oracle) {
  if (oracle && !link_is_coordinator(oracle_link(oracle))) oracle_serve(oracle);
}
