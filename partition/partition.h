/* Which rank owns which tree. Pure functions; no answer depends on what they decide. */
#ifndef DYNDIST_PARTITION_H
#define DYNDIST_PARTITION_H

#include <stddef.h>
#include <stdint.h>

typedef uint32_t Rank;
#define NO_RANK UINT32_MAX

/* For many items of like cost: deals them out in turn, from the last rank down, since rank 0 also
 * coordinates. */
static inline Rank partition_deal(uint64_t item, Rank ranks) {
  return ranks - 1 - (Rank)(item % ranks);
}

typedef struct {
  Rank owner;        /* NO_RANK until the item is first needed */
  Rank former_owner; /* before the last rebalancing */
  float cost;        /* of its recent work */
  float moving_cost; /* of building it again elsewhere */
} Placement;

/* Gives an item to the rank with the least load, and adds its cost to that load. */
Rank partition_place(double *loads, Rank ranks, double cost);

/* Moves items off the most loaded ranks. Building a moved item holds up a whole round, so it moves
 * none unless the longest load shrinks by more than that, taking the recent work to repeat
 * `horizon` times. Leaves each rank's load in `loads`, and returns the number of moves. */
size_t partition_rebalance(Placement *items, size_t count, double horizon, double *loads,
                           Rank ranks);

typedef struct {
  uint32_t item;
  float cost;
  float setup; /* on any rank but its holder */
  Rank holder; /* or NO_RANK */
  Rank owner;
} Chore;

static inline double chore_cost(const Chore *chore, Rank rank) {
  return chore->cost + (rank == chore->holder && rank != NO_RANK ? 0 : chore->setup);
}

/* Sorts the chores, dearest first, and gives each to the rank that would finish it first. One stays
 * with its holder, unless that rank has more than its share by more than the setup. */
void partition_schedule(Chore *chores, size_t count, double *loads, Rank ranks);

/* The same where rank 0 only deals. The chores that do not stay with a holder get NO_RANK: they are
 * lots, for whichever rank is free first. */
void partition_schedule_with_lots(Chore *chores, size_t count, double *loads, Rank ranks);

/* The same where rank 0 works too, and deals between its chores: only the small ones that come last
 * are lots. They make up for wrong guesses of the others' costs. */
void partition_schedule_with_tail(Chore *chores, size_t count, double *loads, Rank ranks);

/* What the chores cost, if those with a holder stay there. */
double partition_total(const Chore *chores, size_t count);

/* Into how many slices of time to cut a chore, so that none costs more than `longest`; but each
 * must be worth its own setup. */
uint64_t partition_slices(double cost, double setup, double longest);

/* A round's like chores. */
typedef struct {
  uint64_t count;
  double setup, cost; /* of each; its slices share the cost, and each needs the setup */
  double bad_luck;    /* by which some worker will be late with whole ones */
  double filler;      /* all the round's other work */
} LikeChores;

typedef struct {
  uint64_t whole;  /* the chores that share out evenly */
  uint32_t slices; /* of each of the others */
  double time;     /* of the round */
} Cut;

Cut partition_cut(LikeChores chores, uint64_t workers, uint64_t most_slices);

#endif
