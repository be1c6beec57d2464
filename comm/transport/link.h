/* The collectives between ranks. All ranks make the same ones in the same order.
 *
 * Each begins by asking whether any rank has failed. A rank that fails, wherever that happens,
 * joins one more through link_share_failure(), and all others then fail in it. So none is left
 * waiting.
 *
 * A link with one rank has nobody to talk to, and needs no transport. */
#ifndef DYNDIST_LINK_H
#define DYNDIST_LINK_H

#include "comm/include/dyndist_transport.h"
#include "comm/transport/stopwatch.h"
#include "engine/base/allowance.h"
#include "engine/base/communicator.h"
#include "partition/partition.h"

typedef struct Link Link;

/* It is sent from where it lies. */
typedef struct {
  const void *at;
  size_t bytes;
} Payload;

#define PAYLOAD_OF(vector) ((Payload){(vector).at, (vector).count * sizeof *(vector).at})

struct Link {
  dyndist_transport transport;
  /* The other ranks wait for rank 0 to come here, and leave it their CPUs meanwhile. May be null.
   */
  void (*await_coordinator)(Link *link);
  void (*close_transport)(Link *link); /* may be null */
  Rank rank, ranks;
  uint32_t local_ranks; /* on this machine */
  Share share;          /* of this machine, if there are several ranks */
  /* By rank. They are on no heap, so that a rank without memory can still take part. */
  uint64_t *told, *heard;
  Payload *payloads;
  size_t *starts;
  char *sink; /* for what a rank has no room for */
  bool has_shared_failure;
  uint64_t messages_sent, bytes_sent;
  Stopwatch watch;
};

static inline Link link_alone(void) { return (Link){.ranks = 1, .local_ranks = 1}; }

/* Collective. Fails on all ranks if any is not ready, or out of memory. */
bool link_open(Link *link, const dyndist_transport *transport, bool ready);

/* Leaves a link with one rank. */
void link_close(Link *link);

static inline bool link_is_coordinator(const Link *link) { return link->rank == 0; }

/* All ranks' payloads, end to end. Zeroed at first, and reused. It may point into the rank's own
 * payload, which must then stay as it is. */
typedef struct {
  const char *at;
  VECTOR(size_t) starts; /* by rank, and where the last ends */
  Bytes room;
} Inbox;

static inline Payload inbox_from(const Inbox *inbox, Rank rank) {
  const size_t *starts = inbox->starts.at;
  return (Payload){inbox->at + starts[rank], starts[rank + 1] - starts[rank]};
}

static inline size_t inbox_bytes(const Inbox *inbox) {
  return inbox->starts.at[inbox->starts.count - 1];
}

void inbox_release(Inbox *inbox);

/* `out` has a payload for each rank. */
void link_all_to_all(Link *link, const Payload *out, Inbox *in);
void link_all_gather(Link *link, Payload own, Inbox *in);

/* To the coordinator. */
void link_gather(Link *link, Payload own, Inbox *in);

/* From the coordinator. All ranks know the size. */
void link_broadcast(Link *link, void *data, size_t bytes);

/* Returns the coordinator's. */
uint64_t link_broadcast_word(Link *link, uint64_t word);

#define BROADCAST_VECTOR(link, v)                                                                  \
  do {                                                                                             \
    const size_t broadcast_count = link_broadcast_word(link, (v).count);                           \
    RESIZE(v, broadcast_count);                                                                    \
    if (broadcast_count) link_broadcast(link, (v).at, broadcast_count * sizeof *(v).at);           \
  } while (0)

/* Of all ranks' words. */
uint64_t link_sum(Link *link, uint64_t word);
uint64_t link_least(Link *link, uint64_t word);

/* For the engine's functions that all ranks run together. */
Communicator link_communicator(Link *link, uint32_t threads);

/* After an attempt with collectives has failed. All ranks end with the same failure. */
void link_share_failure(Link *link, Failure *failure);

#endif
