/* Turns operations into journal entries and open queries, and has a method answer each window. */
#ifndef DYNDIST_FEED_H
#define DYNDIST_FEED_H

#include "comm/coordinator/delivery.h"
#include "comm/coordinator/method.h"

typedef struct {
  Stage *stage;
  const Method *method;
  void *state; /* the method's */
  Names names;
  Fringe fringe;
  Delivery delivery;
  uint64_t edge_changes, window_count;
} Feed;

/* Stops at an invalid operation, with a message in `refusal`. */
void feed_ops(Feed *feed, const dyndist_op *ops, const Weight *weights, size_t count,
              bool more_follows, dyndist_results *results, Failure *refusal);

#endif
