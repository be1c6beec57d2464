/* A round of the separators' trees that is dealt out as errands. Its probes go to a depot, from
 * which each lot takes those that one district holds, or a slice of them. It has no paths. */
#ifndef DYNDIST_DEALT_ROUND_H
#define DYNDIST_DEALT_ROUND_H

#include "comm/coordinator/window.h"
#include "comm/methods/separators/carrier.h"
#include "comm/methods/separators/tenancy.h"

/* Tasks that need the same probes. */
typedef struct {
  Rank owner;
  uint32_t district;
  Span tickets;
  Span parts; /* of the round */
  ErrandCost cost;
} Lot;
typedef VECTOR(Lot) Lots;

/* Zeroed at first, and reused. */
typedef struct {
  Tenancy *tenancy;
  Agenda *agenda;
  size_t tickets; /* of the window */
  Lots parts;     /* a chore each, whose number is the first of their own `parts` */
  Lots lots;
  Errands errands;
  Deposit deposit;
  Errands withdrawal;
  Reply withdrawn;
} DealtRound;

/* The cells learn enough of their distances from so many of a round's last probes. */
enum { TELLING_PROBES = 1 << 16 };

typedef struct {
  Tenancy *tenancy;
  Agenda *agenda; /* it must stay as it is until the round is back */
  Docket *docket; /* its lists go to the depot */
  Window *window; /* so do its packed queries, unless the round is a repeat for a few */
  Carrier *carrier;
  bool is_urgent, is_repeat;
} Posting;

void dealt_round_post(DealtRound *round, Posting posting);

static inline bool dealt_round_is_back(const DealtRound *round) {
  return !round->errands.unfinished && !round->withdrawal.unfinished;
}

/* Waits until it is. The window gets its packed queries back, settled but for the parcels. */
void dealt_round_collect(DealtRound *round, Window *window, Parcels *parcels);

#endif
