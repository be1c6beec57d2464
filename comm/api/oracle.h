/* The inside of an oracle, for the public calls. */
#ifndef DYNDIST_ORACLE_H
#define DYNDIST_ORACLE_H

#include "comm/api/report.h"
#include "comm/api/source.h"
#include "comm/feed/feed.h"

struct dyndist_oracle {
  Heap *heap;
  Failure broken; /* the failure that ended its use, if any */
  bool released;  /* the other ranks have been let go */
  void (*forget_finalize)(
      dyndist_oracle *oracle); /* null unless MPI_Finalize would disconnect it */
  int finalize_key;
  const char *format;
  const volatile sig_atomic_t *stop_flag; /* may be null */
  uint64_t expected_count;                /* as the stage's, from the next call on */
  bool cancels_rows;
  Feed feed;
  FeedOutcome outcome; /* of the last operations */
  dyndist_statistics statistics;
  VECTOR(dyndist_scale_statistics) scales;
  Words saved;
  Saved unread;  /* of `saved`, while it is being restored */
  void *summary; /* what dyndist_summary.h's calls keep */
  void *study;   /* and dyndist_impact.h's */
};

static inline Link *oracle_link(dyndist_oracle *oracle) {
  return &oracle->feed.stage.executor.link;
}

static inline bool oracle_holds_answers(const dyndist_oracle *oracle) {
  return oracle && !oracle->broken.status && oracle->feed.stage.window.count;
}

/* Whether the oracle can be operated on, here. */
dyndist_status oracle_check(const dyndist_oracle *oracle, dyndist_error *error);

/* Runs an action on the coordinator. If it fails, the oracle is broken. */
dyndist_status oracle_run(dyndist_oracle *oracle, Action action, void *context,
                          dyndist_error *error);

/* A rank's part in a call that all make together. */
typedef void (*CallHandler)(dyndist_oracle *oracle, void *arguments);

/* As oracle_run(), but the other ranks hear of the call, and get a copy of its arguments. */
dyndist_status oracle_call(dyndist_oracle *oracle, CallKind kind, CallHandler handler,
                           void *arguments, size_t size, dyndist_error *error);

#endif
