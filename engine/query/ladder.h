/* The paper's distance scales, with constants derived from the user's epsilon (docs/paper.md).
 * Rung p answers for the distances from the previous rung's `range_end` up to its own. */
#ifndef DYNDIST_LADDER_H
#define DYNDIST_LADDER_H

#include "engine/query/stretch.h"

enum { MAX_RUNGS = 32 };

typedef struct {
  Level radius; /* R^c; 0 makes every node a center */
  Level depth;  /* R^d */
  Level range_end;
} Rung;

typedef struct {
  Rung rungs[MAX_RUNGS];
  uint32_t count;
} Ladder;

/* For exact trees. With an epsilon of 0 it has one rung: a full tree per node. */
Ladder ladder_for_exact_trees(Stretch stretch, Node node_count);

/* The emulator's tau: it keeps distances up to this one within +2. */
uint64_t ladder_locality(Stretch stretch);

/* For monotone trees on an emulator with that locality. */
Ladder ladder_for_monotone_trees(Stretch stretch, Node node_count);

/* The chance that a node starts as a center, where centers are sampled. */
double ladder_sample_rate(Level radius, Node node_count);

/* A binary search for a query's rung, which lies in [low, high) unless it has its answer. */
typedef struct {
  uint8_t low, high;
} RungRange;

static inline uint32_t rung_to_ask(RungRange range) { return (range.low + range.high) / 2U; }

/* Narrows the range after asking. Either the lower bound shows that the distance is beyond the
 * rung, or the center's tree reached y, or x has no center. In the last two cases a rung at or
 * below the right one has given a good answer, and one above it may be left. */
static inline RungRange rung_narrow(const Ladder *ladder, RungRange range, Level lower) {
  const uint8_t asked = (uint8_t)rung_to_ask(range);
  return lower >= ladder->rungs[asked].range_end ? (RungRange){asked + 1, range.high}
                                                 : (RungRange){range.low, asked};
}

#endif
