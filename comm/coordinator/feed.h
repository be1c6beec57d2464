/* Turns operations into update log entries and open queries, and has a method answer each window.
 */
#ifndef DYNDIST_FEED_H
#define DYNDIST_FEED_H

#include "comm/coordinator/delivery.h"
#include "comm/coordinator/method.h"
#include "comm/coordinator/scribe.h"
#include "engine/graph/edge_book.h"

typedef struct {
  Stage *stage;
  const Method *method;
  void *state; /* the method's */
  Names names;
  Pendants pendants;
  EdgeBook book;
  bool has_ids;
  Nodes arrivals;   /* by node, as engine/graph/zones.h has them; empty without zones */
  Nodes neighbours; /* scratch */
  Scribe scribe;
  Chunk given; /* of operations that come as no text */
  Delivery delivery;
  uint64_t edge_changes, window_count;
} Feed;

static inline Timeline *feed_timeline(const Feed *feed) {
  return stage_timeline(feed->stage, TIMELINE_GRAPH);
}

/* Where a path to the node ends: at the node itself, unless it is a zone. */
static inline Node feed_arrival(const Feed *feed, Node node) {
  return node < feed->arrivals.count ? feed->arrivals.at[node] : node;
}

/* Stops at an invalid operation, with a message in `refusal`. `weights` may be null. */
void feed_ops(Feed *feed, const dyndist_op *ops, const Weight *weights, size_t count,
              bool more_follows, dyndist_results *results, Failure *refusal);

/* As dyndist_apply_lines(). */
void feed_lines(Feed *feed, Text text, dyndist_line_results *results, Failure *refusal);

#endif
