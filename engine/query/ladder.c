#include "engine/query/ladder.h"

/* A monotone tree may put a neighbour at level 3, so a smaller radius would cover too little. */
enum { FIRST_MONOTONE_RADIUS = 4 };

/* A center within r of x errs by at most 2r, which distances from 2r / epsilon on can afford. */
Ladder ladder_for_exact_trees(Stretch stretch, Node node_count) {
  Ladder ladder = {0};
  for (Level radius = 0, next = 1;; radius = next, next *= 2) {
    const Level range_end = stretch_distance_for(stretch, 2 * (uint64_t)next);
    const bool last = range_end >= node_count;
    ladder.rungs[ladder.count++] = last ? (Rung){radius, NO_LEVEL, NO_LEVEL}
                                        : (Rung){radius, range_end - 1 + radius, range_end};
    if (last) return ladder;
  }
}

uint64_t ladder_locality(Stretch stretch) { return stretch_distance_for(stretch, 4); }

/* A level is at most a*d + 2 with a = 1 + 2/tau <= 1 + epsilon/2. A center at level R or less from
 * x adds (1 + a)R, which the other half of epsilon pays for from d = 4R/epsilon + R on. */
Ladder ladder_for_monotone_trees(Stretch stretch, Node node_count) {
  const uint64_t locality = ladder_locality(stretch);
  Ladder ladder = {0};
  for (Level radius = 0, next = FIRST_MONOTONE_RADIUS;; radius = next, next *= 2) {
    const uint64_t range_end = (uint64_t)stretch_distance_for(stretch, 4 * (uint64_t)next) + next;
    const bool last = range_end >= node_count;
    const uint64_t range = last ? node_count : range_end - 1 + radius;
    const Level depth = (Level)(range + 2 * range / locality + 2);
    ladder.rungs[ladder.count++] = (Rung){radius, depth, last ? NO_LEVEL : (Level)range_end};
    if (last) return ladder;
  }
}

/* The paper's a * ln(n) / R^c with a near 1/2; in integers, so that all machines agree. */
double ladder_sample_rate(Level radius, Node node_count) {
  const double bits = bit_width(node_count | 1);
  return MIN(1.0, bits / 3 / radius);
}
