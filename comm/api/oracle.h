/* The inside of an oracle, for the public calls. */
#ifndef DYNDIST_ORACLE_H
#define DYNDIST_ORACLE_H

#include "comm/api/report.h"
#include "comm/api/source.h"
#include "comm/coordinator/coordinator.h"

struct dyndist_oracle {
  Heap *heap;
  Failure broken; /* the failure that ended its use, if any */
  bool released;  /* the other ranks have left the shard loop */
  void (*forget_finalize)(
      dyndist_oracle *oracle); /* null unless MPI_Finalize would disconnect it */
  int finalize_key;
  const char *format;
  uint32_t decimals;
  Server server;
  Coordinator coordinator; /* on rank 0, like all below */
  dyndist_statistics statistics;
  VECTOR(dyndist_scale_statistics) scales;
  Words saved;
  Saved unread;  /* of `saved`, while it is being restored */
  void *summary; /* what dyndist_summary.h's calls keep */
};

static inline bool oracle_holds_answers(const dyndist_oracle *oracle) {
  return oracle && !oracle->broken.status && stage_holds_queries(&oracle->coordinator.stage);
}

/* Null when out of memory. */
dyndist_oracle *oracle_allocate(void);

/* Collective over `link`. Hands `oracle` to `result`, or destroys it. */
dyndist_status oracle_start(dyndist_oracle *oracle, Link link, GraphSource source,
                            const dyndist_options *options, dyndist_oracle **result,
                            dyndist_error *error);

/* Collective. Lets the other ranks go, and closes the link; only dyndist_destroy() may follow. */
void oracle_disconnect(dyndist_oracle *oracle);

/* Runs an action on the coordinator. If it fails, the oracle is broken. */
dyndist_status oracle_run(dyndist_oracle *oracle, Action action, void *context,
                          dyndist_error *error);

#endif
