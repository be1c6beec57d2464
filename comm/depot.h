/* A rank that keeps the windows of dealt rounds, so that rank 0 need neither hold them nor send
 * their probes to each worker. Workers fetch what their lots need and bring back sums, of which the
 * depot keeps the least. At the end it adds those to the window's packed queries. */
#ifndef DYNDIST_DEPOT_H
#define DYNDIST_DEPOT_H

#include "comm/transport/link.h"
#include "comm/transport/message.h"
#include "engine/shard/cells.h"

/* For one round. A free one has no sums. */
typedef struct {
  Bytes goods; /* as they came: packed queries, then probes, then those probes' tickets */
  size_t packed_count, probe_count;
  char *sums; /* complemented, so that fresh memory holds infinities and rank 0 waits for no fill */
} Bay;

/* Zeroed at first. */
typedef struct {
  VECTOR(Bay) bays;
  size_t sum_bytes;
} Depot;

/* The probes consist of lists, each in the order of tickets and of time. A list's tail is given
 * back as it is: its last few, those from a time on, and those whose queries are not packed. */
typedef struct {
  uint32_t bay, time, last_few;
} Withdrawal;

typedef struct {
  CellProbe probe;
  uint32_t ticket;
  Weight sum;
} Parcel;

/* Takes over `goods`, and leaves spare memory there. Returns the bay. */
uint32_t depot_store(Depot *depot, Bytes *goods, size_t packed_count, size_t sum_bytes);

/* Appends where the probes of these spans lie. */
void depot_fetch(const Depot *depot, uint32_t bay, const Span *spans, size_t count,
                 Cargoes *probes);

/* For the sums of all those probes, in their order. */
void depot_lower(Depot *depot, uint32_t bay, const Span *spans, size_t count, const char *sums);

/* Adds the array of the tails' Parcels to the reply, and frees the bay; `spare` may get its memory.
 * Returns the packed queries with the other probes' sums added, which last until the next request.
 */
Cargo depot_withdraw(Depot *depot, Withdrawal order, const Span *lists, size_t count, Bytes *reply,
                     Bytes *spare);

#endif
