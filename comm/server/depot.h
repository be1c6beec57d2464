/* A rank that keeps the windows of dealt rounds, so that rank 0 need neither hold them nor send
 * their probes to each worker. Workers fetch what their lots need and bring back sums, of which the
 * depot keeps the least. At the end it adds those to the window's packed queries. */
#ifndef DYNDIST_DEPOT_H
#define DYNDIST_DEPOT_H

#include "comm/transport/link.h"
#include "comm/transport/message.h"
#include "engine/shard/cells.h"

#define NO_BAY UINT32_MAX
enum { DEPOT_LISTS = 64 };

/* A round's probes form lists, each in the order of tickets and of time. They come in instalments,
 * which have the next part of every list. */
typedef struct {
  Bytes goods; /* as they came; these three point into them */
  Span *lists;
  const CellProbe *probes;
  const uint32_t *tickets;
  Span ticket_range;
  char *sums; /* complemented, so that fresh memory holds infinities */
} Instalment;

/* For one round. A free one has no instalments. */
typedef struct {
  VECTOR(Instalment) instalments;
  Weight *packed; /* in the last one's goods */
  size_t packed_count;
} Bay;

typedef struct {
  const Instalment *instalment;
  Span positions;
} Stack;

typedef struct {
  CellProbe probe;
  uint32_t ticket;
  Weight sum;
} Parcel;
typedef VECTOR(Parcel) Parcels;

/* Zeroed at first. */
typedef struct {
  VECTOR(Bay) bays;
  size_t sum_bytes;
  VECTOR(Stack) stacks; /* these two are scratch */
  Parcels parcels;
} Depot;

/* The probes of these lists that have these tickets. */
typedef struct {
  uint32_t bay;
  Span lists, tickets;
} Consignment;

typedef struct {
  uint32_t last_time; /* or 0, if there is no probe */
  bool is_shuffled;   /* the probes are not in time order */
} Waybill;

/* A list's tail is given back as it is: its last few, those from a time on, and those whose queries
 * are not packed. */
typedef struct {
  uint32_t bay, time, last_few;
} Withdrawal;

/* The goods are a message with the lists' Spans, and then three bare arrays: the CellProbes, the
 * packed queries if it is a round's last instalment, and the probes' tickets. Takes them over, and
 * returns the bay's number: a new one for NO_BAY. */
uint32_t depot_store(Depot *depot, uint32_t number, Bytes *goods, size_t sum_bytes);

/* Adds the array of the Parcels in these lists, a bit each, to the reply, and forgets them. */
void depot_give_back(Depot *depot, uint32_t number, uint64_t lists, Bytes *reply);

/* Appends where the probes lie. */
Waybill depot_fetch(Depot *depot, Consignment of, Cargoes *probes);

/* For the sums of all those probes, in their order. */
void depot_lower(Depot *depot, Consignment of, const char *sums);

/* Adds the array of the tails' Parcels to the reply, and frees the bay. Returns the packed queries
 * with the other probes' sums added; `keeper` is given the memory that they lie in. */
Cargo depot_withdraw(Depot *depot, Withdrawal order, Bytes *reply, Bytes *keeper);

#endif
