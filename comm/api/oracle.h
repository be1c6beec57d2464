/* The inside of an oracle, for the public calls and for the program's reports and checkpoints. */
#ifndef DYNDIST_ORACLE_H
#define DYNDIST_ORACLE_H

#include "comm/coordinator/coordinator.h"

struct dyndist_oracle {
  Heap *heap;
  Failure broken; /* the failure that ended its use, if any */
  bool released;  /* the other ranks have left the shard loop */
  const char *format;
  Server server;
  Coordinator coordinator; /* on rank 0 */
};

/* A file if `path` is set, else edges. */
typedef struct {
  const char *path;
  uint64_t node_count;
  const dyndist_edge *edges;
  size_t edge_count;
} GraphSource;

/* Null when out of memory. */
dyndist_oracle *oracle_allocate(void);

/* Collective over `link`. Hands `oracle` to `result`, or destroys it. */
dyndist_status oracle_start(dyndist_oracle *oracle, Link link, GraphSource source,
                            const dyndist_options *options, dyndist_oracle **result,
                            dyndist_error *error);

/* Runs an action on the coordinator. If it fails, the oracle is broken. */
dyndist_status oracle_run(dyndist_oracle *oracle, Action action, void *context,
                          dyndist_error *error);

/* Until feed_end_replay(), operations only rebuild the state that a run had with this plan. */
dyndist_status oracle_begin_replay(dyndist_oracle *oracle, const Plan *plan, dyndist_error *error);

/* Both return the status, for a public call to pass on. */
dyndist_status report_failure(const Failure *failure, dyndist_error *error);
dyndist_status report_status(Status status, const char *message, dyndist_error *error);

#endif
