/* A round of the separators' trees that is dealt out as errands. Each takes along the probes that
 * one district holds, or a slice of them, and brings back their sums. It has no paths. */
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
} Lot;
typedef VECTOR(Lot) Lots;

/* Zeroed at first, and reused. */
typedef struct {
  Tenancy *tenancy;
  Agenda *agenda;
  const Docket *docket;
  size_t tickets; /* of the window */
  Lots parts;     /* a chore each, whose number is the first of their own `parts` */
  Lots lots;
  Errands errands;
  Cargo cargo[DISTRICTS]; /* of the last one */
  Bytes sums[DISTRICTS];  /* beside the probes */
} DealtRound;

/* The agenda and the docket must stay as they are until the errands are done. */
void dealt_round_post(DealtRound *round, Tenancy *tenancy, Agenda *agenda, const Docket *docket,
                      size_t tickets, bool is_urgent);

#endif
