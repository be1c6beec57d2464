/* A rank that keeps the probes of dealt rounds, so that rank 0 need neither hold them nor send them
 * to each worker. Workers fetch what their lots need and bring back sums, of which the depot keeps
 * the least. At the end rank 0 withdraws those, in the order of its window. */
#ifndef DYNDIST_DEPOT_H
#define DYNDIST_DEPOT_H

#include "comm/transport/link.h"
#include "comm/transport/message.h"
#include "engine/shard/cells.h"

/* One round's probes, and beside them their tickets and sums. A free one has no sums. */
typedef struct {
  Bytes goods; /* the first two, as they came */
  char *sums; /* complemented, so that fresh memory holds infinities and rank 0 waits for no fill */
  size_t count;
} Bay;

/* Zeroed at first. */
typedef struct {
  VECTOR(Bay) bays;
  size_t sum_bytes;
} Depot;

/* The probes consist of lists, each in the order of tickets and of time. A list's tail is given
 * back as it is: its last few, and those from a ticket or a time on. */
typedef struct {
  uint32_t bay;
  uint32_t tickets, time, last_few;
} Withdrawal;

typedef struct {
  CellProbe probe;
  uint32_t ticket;
  Weight sum;
} Parcel;

/* Takes over `goods`, and leaves spare memory there. Returns the bay. */
uint32_t depot_store(Depot *depot, Bytes *goods, size_t sum_bytes);

/* Appends where the probes of these spans lie. */
void depot_fetch(const Depot *depot, uint32_t bay, const Span *spans, size_t count,
                 Cargoes *probes);

/* For the sums of all those probes, in their order. */
void depot_lower(Depot *depot, uint32_t bay, const Span *spans, size_t count, const char *sums);

/* Frees the bay, and adds two arrays to the reply: the sums by ticket, with 0 for a ticket that has
 * no probe or is in a tail; and the tails' Parcels. `spare` may get the bay's memory. */
void depot_withdraw(Depot *depot, Withdrawal order, const Span *lists, size_t count, Bytes *reply,
                    Bytes *spare);

#endif
