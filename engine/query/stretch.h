/* The user's epsilon as a whole number of billionths, rounded down, so that every test of the
 * guarantee is exact. */
#ifndef DYNDIST_STRETCH_H
#define DYNDIST_STRETCH_H

#include "engine/trees/probe.h"

#define BILLION UINT64_C(1000000000)

typedef struct {
  uint64_t billionths;
} Stretch;

static inline Stretch stretch_of(double epsilon) {
  const uint64_t nearest = (uint64_t)(epsilon * (double)BILLION + 0.5);
  return (Stretch){nearest - ((double)nearest / (double)BILLION > epsilon)};
}

/* floor(epsilon * distance): how far an answer may exceed the distance. */
static inline uint64_t stretch_slack(Stretch stretch, Level distance) {
  return stretch.billionths * distance / BILLION;
}

/* The least distance with this much slack, or NO_LEVEL. */
static inline Level stretch_distance_for(Stretch stretch, uint64_t slack) {
  if (!stretch.billionths) return NO_LEVEL;
  const uint64_t distance = (slack * BILLION + stretch.billionths - 1) / stretch.billionths;
  return (Level)MIN(distance, NO_LEVEL);
}

/* Whether the bounds prove that the upper one is an allowed answer. */
static inline bool stretch_settles(Stretch stretch, Bounds bounds) {
  return bounds.lower == NO_LEVEL ||
         (bounds.upper != NO_LEVEL &&
          bounds.upper <= bounds.lower + stretch_slack(stretch, bounds.lower));
}

/* The least distance for which `upper` is an allowed answer. */
static inline Level stretch_least_distance(Stretch stretch, Level upper) {
  if (upper == NO_LEVEL) return NO_LEVEL;
  const uint64_t factor = BILLION + stretch.billionths;
  return (Level)((upper * BILLION + factor - 1) / factor);
}

#endif
