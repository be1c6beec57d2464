/* Sorts a moment's nodes into strata of like sources, and draws a sample of each.
 *
 * What a source adds to the sums follows from how many nodes it reaches and, with weights, from
 * whether one of those is very near or most are very far. Sources that differ in any of these are
 * never sampled together, so a few that matter much are not missed. Those that reach only a handful
 * are all searched. */
#ifndef DYNDIST_CENSUS_H
#define DYNDIST_CENSUS_H

#include "engine/summary/moving_tree.h"
#include "engine/summary/reach.h"

/* All nodes in a random order, of which every beginning is spread evenly over their numbers, and
 * so over the graph. A stratum's sample is its first nodes in this order; it is therefore the same
 * at all moments, as far as the strata are. */
Nodes shuffle_draw(Node node_count, uint64_t seed);

typedef struct {
  uint64_t kind;
  uint64_t members, reach; /* the second summed over the first */
  uint64_t drawn;          /* how many of them are among the census's candidates */
} StratumSize;

typedef struct {
  Connection connection;
  uint64_t reach; /* summed over all nodes */
} CensusCounts;

typedef struct {
  CensusCounts counts;
  VECTOR(StratumSize) strata; /* by kind */
  Nodes candidates;           /* stratum by stratum, in the shuffle's order */
} Census;

typedef struct {
  const Nodes *shuffle;
  uint64_t most_drawn; /* from one stratum; with 0, only the counts are taken */
  Tally *small;        /* gets the sources that are in no stratum, unless it is null */
  bool wants_bins;
} CensusOrder;

Census census_take(const History *history, Moment moment, CensusOrder order, MovingTree *tree);

#endif
