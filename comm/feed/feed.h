/* Carries out a stream of operations. All ranks make these calls together. */
#ifndef DYNDIST_FEED_H
#define DYNDIST_FEED_H

#include "comm/feed/batch.h"
#include "comm/feed/network.h"

/* Hears of each update on the coordinator, once it has been made. */
typedef struct {
  void (*hear)(void *context, const dyndist_op *op, bool is_idle);
  void *context;
} Observer;

/* One call's. */
typedef struct {
  Input input;
  bool more_follows;  /* the last answers may be held back */
  bool heeds_flush;   /* an F has all answers so far delivered */
  bool skips_queries; /* and counts them as done */
  Recipient recipient;
  uint64_t expected_count; /* as the stage's */
} FeedOrder;

/* On the coordinator. Positions count the call's operations or lines. */
typedef struct {
  size_t done, queries;
  size_t idle_count, first_idle;
  Failure refusal; /* of the first that was not done; the oracle stays usable */
  bool is_of_line; /* that could not be parsed, and its message names it */
} FeedOutcome;

typedef struct {
  Stage stage;
  Answering answering;
  Network network;
  Batch batch;
  Observer observer;
  VECTOR(size_t) other_lines; /* of the last call: those that held no operation */
  Edges update_ends;          /* beside the batch's steps */
  uint64_t first_node_count, first_edge_count;
} Feed;

/* Leaves in the order's input what it has not read. */
void feed_run(Feed *feed, FeedOrder *order, FeedOutcome *outcome);

/* Whether the weights' total lets the unit be so fine. */
bool feed_allows_decimals(const Feed *feed, uint32_t decimals);

/* Delivers the answers that are held, and then multiplies all weights to match. */
void feed_raise_decimals(Feed *feed, uint32_t decimals);

static inline uint32_t feed_decimals(const Feed *feed) { return feed->answering.delivery.decimals; }

#endif
