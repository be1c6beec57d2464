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
  /* The caller sets these three, but for the bays and the time. */
  size_t tickets; /* of the window */
  Deposit deposit;
  Withdrawal withdrawal;

  Tenancy *tenancy;
  Agenda *agenda;
  Lots parts; /* a chore each, whose number is the first of their own `parts` */
  Lots lots;
  VECTOR(Span) spans;
  Errands errands;
  Span lists[DISTRICTS]; /* of the docket, in the depot */
  Errands visit;         /* to the depot: before the lots, and after them */
  Bytes withdrawn;
} DealtRound;

/* The docket's lists are not needed afterwards. The agenda must stay as it is until the errands are
 * done. */
void dealt_round_post(DealtRound *round, Tenancy *tenancy, Agenda *agenda, const Docket *docket,
                      bool is_urgent);

static inline bool dealt_round_is_back(const DealtRound *round) {
  return !round->errands.unfinished && !round->visit.unfinished;
}

/* Waits until it is, and opens a reader on what has been withdrawn. The second call ends that. */
Reader dealt_round_collect(DealtRound *round);
void dealt_round_close(DealtRound *round);

#endif
