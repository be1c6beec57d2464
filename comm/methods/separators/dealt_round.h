/* A round of the separators' trees that is dealt out as errands. Its probes go to a depot, from
 * which each lot takes those that one district holds, or a slice of them. It has no paths. */
#ifndef DYNDIST_DEALT_ROUND_H
#define DYNDIST_DEALT_ROUND_H

#include "comm/methods/separators/tenancy.h"

/* Tasks that need the same probes. */
typedef struct {
  Rank owner;
  uint32_t district;
  Span tickets;
  Span parts; /* of the round */
  double cost;
  Span spans; /* of the round, which has its probes' positions there */
  uint32_t probes, last_time;
} Lot;
typedef VECTOR(Lot) Lots;

/* Zeroed at first, and reused. */
typedef struct {
  Tenancy *tenancy;
  Agenda *agenda;
  size_t tickets; /* of the window */
  Lots parts;     /* a chore each, whose number is the first of their own `parts` */
  Lots lots;
  VECTOR(Span) spans;
  Errands errands;
  Deposit deposit;
  Span lists[DISTRICTS]; /* of the docket, in the depot */
  Errands visit;         /* to the depot */
} DealtRound;

/* The docket's lists are not needed afterwards. The agenda must stay as it is until the errands are
 * done. */
void dealt_round_post(DealtRound *round, Tenancy *tenancy, Agenda *agenda, const Docket *docket,
                      size_t tickets, Rank depot, bool is_urgent);

/* Waits for the errands, and leaves the depot's reply in `reply`. It fills in the bay and the time.
 */
void dealt_round_withdraw(DealtRound *round, Withdrawal order, Bytes *reply);

#endif
