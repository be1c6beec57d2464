/* Takes a docket's lists to a depot, in instalments while its window fills. So rank 0 lists probes
 * in a little memory that stays in cache, and has few left to send when the round starts. */
#ifndef DYNDIST_CARRIER_H
#define DYNDIST_CARRIER_H

#include "comm/coordinator/exchange.h"
#include "comm/methods/separators/docket.h"

/* What a depot has of one window. Zeroed, it has nothing. */
typedef struct {
  bool is_open;
  Rank depot;
  uint32_t bay;
  size_t docket_count; /* at the last instalment */
} Deposit;

/* One serves all windows, a trip at a time. Zeroed but for the first. */
typedef struct {
  Exchange *exchange;
  uint64_t rounds; /* whose last instalment has gone */
  Errands trip;
  Deposit *deposit; /* of the trip */
  Bytes manifest;   /* these three are its goods */
  District lists[DEPOT_LISTS];
  Cargoes cargo;
  uint64_t wanted_lists;
  Parcels *returned;
} Carrier;

/* The probes that are worth an instalment, in a window of this size. */
static inline size_t carrier_load(size_t window_size) {
  enum { FEWEST_INSTALMENTS = 8, LARGEST_LOAD = 1 << 18 };
  return MIN(window_size / FEWEST_INSTALMENTS, LARGEST_LOAD);
}

/* Each of these has the probes of one cell. The innermost districts have those of many, of which
 * some are mostly asleep; so they wait for the agenda. */
static inline bool carrier_takes_early(uint32_t district) { return district < DISTRICTS / 2; }

/* The depot's lists for all districts within this one. */
Span carrier_lists_within(uint32_t district);

/* Sends an instalment, if there is a load and the last trip is over. It never waits. */
void carrier_offer(Carrier *carrier, Deposit *deposit, Docket *docket, size_t load);

/* Replaces the parcels by what has been sent of the districts that are marked. */
void carrier_bring_back(Carrier *carrier, Deposit *deposit, const bool *districts,
                        Parcels *parcels);

/* Sends the rest with the packed queries, and waits until it is there. The deposit is then no
 * longer open, and names its depot and bay until the next trip for it. */
void carrier_complete(Carrier *carrier, Deposit *deposit, Docket *docket, Cargo packed);

#endif
