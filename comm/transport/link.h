/* The transport between the coordinator (rank 0) and the other shards. There is one pattern: a
 * request goes out to all, and each sends one reply. A rank that fails, even for want of memory to
 * receive into, still completes the pattern and says so in its reply; so no failure can hang.
 *
 * A zeroed link with one rank is the one-process twin: with nobody to talk to, it needs no calls.
 */
#ifndef DYNDIST_LINK_H
#define DYNDIST_LINK_H

#include "engine/base/allowance.h"
#include "engine/base/vector.h"
#include "partition/partition.h"

typedef struct Link Link;

/* What comes between a request and its replies. Zeroed, it is nothing. */
typedef struct {
  uint64_t least_count, least_bytes; /* the items to reduce, and their size: 4 or 8 */
  uint64_t lots;                     /* before that: the numbers that rank 0 deals out */
} RequestShape;

#define NO_LOT UINT32_MAX

typedef struct {
  /* Coordinator. `personal` and `replies` have an item per rank; item 0 is left alone. */
  void (*send_requests)(Link *link, const Bytes *common, const Bytes *personal, RequestShape shape);
  /* Gives each lot, in order, to the next shard that claims one; then NO_LOT to each. */
  void (*deal_lots)(Link *link, uint32_t lots);
  void (*receive_replies)(Link *link, Bytes *replies, Failure *failure);
  void (*send_outcome)(Link *link, const Failure *outcome);

  /* Shard. Returns false, with the outcome in `failure`, if that came instead of a request. */
  bool (*receive_request)(Link *link, Bytes *common, Bytes *personal, RequestShape *shape,
                          Failure *failure);
  /* In a request with lots, every shard calls this until it gets NO_LOT. */
  uint32_t (*claim_lot)(Link *link);
  void (*send_reply)(Link *link, const Bytes *reply, const Failure *failure);

  /* All ranks, between a request and its replies, with the request's shape. Rank 0 gets the least
   * of each item. A rank that has failed passes null. */
  void (*reduce_least)(Link *link, void *items, RequestShape shape);

  void (*close)(Link *link);
} LinkCalls;

/* The calls set `failure` only if its status is STATUS_OK, and never fail an attempt. */
struct Link {
  const LinkCalls *calls;
  Heap *heap;
  Rank rank, ranks;
  uint32_t local_ranks; /* on this machine */
  Share share;          /* of this machine, if there are several ranks */
  uint64_t messages_sent, bytes_sent;
  void *state;
};

static inline Link link_alone(void) { return (Link){.ranks = 1, .local_ranks = 1}; }

#endif
