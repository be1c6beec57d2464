/* A round of the separators' trees that is dealt out as errands. Each takes along the probes of one
 * district, or of a slice of it, and brings back their sums. It has no paths. */
#ifndef DYNDIST_DEALT_ROUND_H
#define DYNDIST_DEALT_ROUND_H

#include "comm/methods/separators/districts.h"
#include "comm/methods/separators/tenancy.h"

/* Tasks that need the same probes. */
typedef struct {
  Rank owner;
  uint32_t district;
  Span probes; /* among the district's */
  Span parts;  /* of the round */
  double cost;
} Lot;
typedef VECTOR(Lot) Lots;

/* Zeroed at first, and reused. */
typedef struct {
  Tenancy *tenancy;
  Agenda *agenda;
  const CellProbes *probes;
  Districts districts; /* for the caller to fill */
  Lots parts;          /* a chore each, whose number is the first of their own `parts` */
  Lots lots;
  Errands errands;
  Bytes sums[DISTRICTS]; /* beside their probes */
} DealtRound;

/* The agenda and the probes must stay as they are until the round is awaited. */
void dealt_round_post(DealtRound *round, Tenancy *tenancy, Agenda *agenda, const CellProbes *probes,
                      bool is_urgent);

/* Returns the sums. */
const void *dealt_round_await(DealtRound *round);

#endif
