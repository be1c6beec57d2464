/* The transport between the coordinator (rank 0) and the other shards. A request goes out to all,
 * or as an errand to one, and each that gets it sends one reply. A shard on an errand may in turn
 * ask another, which must then ask nobody. A rank that fails, even for want
 * of memory to receive into, still completes the pattern and says so in its reply; so no failure
 * can hang.
 *
 * A zeroed link with one rank is the one-process twin: with nobody to talk to, it needs no calls.
 */
#ifndef DYNDIST_LINK_H
#define DYNDIST_LINK_H

#include "engine/base/allowance.h"
#include "engine/base/parallel.h"
#include "engine/base/vector.h"
#include "partition/partition.h"

typedef struct Link Link;

/* What comes between a request and its replies. Zeroed, it is nothing. */
typedef struct {
  uint64_t least_count, least_bytes; /* the items to reduce, and their size: 4 or 8 */
  uint64_t lots;                     /* before that: the numbers that rank 0 deals out */
  uint64_t claims_ahead;  /* rank 0 works too, so a shard claims its next lot as it gets one */
  uint64_t is_collective; /* all ranks work on it as one */
} RequestShape;

#define NO_LOT UINT32_MAX

/* A long array that goes with a request, and is sent from where it lies. */
typedef struct {
  const void *at;
  size_t bytes;
} Cargo;

typedef VECTOR(Cargo) Cargoes;

#define CARGO_OF(vector) ((Cargo){(vector).at, (vector).count * sizeof *(vector).at})

/* A request for one rank, after the parts of earlier ones that it has missed. The news and the
 * cargo must stay as they are until the reply has come. */
typedef struct {
  Cargo news;
  Bytes *common;
  const Bytes *personal;
  const Cargo *cargo; /* it arrives as one array */
  size_t cargo_parts;
} Errand;

/* A request as a shard receives it. */
typedef struct {
  Bytes news, common, personal, cargo;
  bool has_lots;
} Inbox;

/* The reply to an errand, as it is received. */
typedef struct {
  Bytes message, cargo;
} Reply;

/* What a rank does while it waits for a message: short steps, until one returns false. They must
 * not fail. Zeroed, it is nothing. */
typedef struct {
  bool (*step)(void *context);
  void *context;
} Pastime;

typedef struct {
  /* Coordinator, before its first request: each shard's heap sets aside this much. */
  void (*send_foresight)(Link *link, uint64_t bytes);

  /* Coordinator, with no errand out. `personal` and `replies` have an item per rank; item 0 is left
   * alone. */
  void (*send_requests)(Link *link, const Bytes *common, const Bytes *personal, Cargo cargo,
                        RequestShape shape);
  /* Gives the next lots to the shards that wait for one, without waiting itself. */
  void (*attend)(Link *link);
  /* Deals out the other lots, and then gets the least of each item in `least`, and the replies. */
  void (*receive_replies)(Link *link, void *least, Bytes *replies, Pastime pastime,
                          Failure *failure);

  /* To a rank that has none. */
  void (*send_errand)(Link *link, Rank rank, const Errand *errand);
  /* Returns the rank that has replied; or NO_RANK if none has, unless it `waits`. */
  Rank (*receive_errand)(Link *link, bool waits, Reply *reply, Failure *failure);

  /* Returns once no errand's cargo is read any more. */
  void (*finish_sending)(Link *link);

  /* The replies to errands that are still out are dropped first. */
  void (*send_outcome)(Link *link, const Failure *outcome);

  /* Shard. Returns false, with the outcome in `failure`, if that came instead of a request. */
  bool (*receive_request)(Link *link, Inbox *inbox, Pastime pastime, Failure *failure);
  /* To the rank that has asked. Only an errand's may have cargo, which arrives as one array. */
  void (*send_reply)(Link *link, void *least, const Bytes *reply, const Cargoes *cargo,
                     Failure *failure);
  /* Sends another shard a request with no personal part, and waits for its reply. */
  void (*ask)(Link *link, Rank rank, const Bytes *common, Cargo cargo, Reply *reply,
              Failure *failure);

  /* In a request with lots, every shard calls this until it gets NO_LOT; rank 0 may. */
  uint32_t (*claim_lot)(Link *link);

  /* In a collective request: gives all ranks these bytes of the array, and takes theirs.
   * If a rank has failed instead, all get its failure, and must not call this again. */
  void (*all_gather)(Link *link, void *array, Span own, Failure *failure);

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
