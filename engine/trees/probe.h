/* What a query asks of a tree's owner, and what comes back. */
#ifndef DYNDIST_PROBE_H
#define DYNDIST_PROBE_H

#include "engine/graph/timeline.h"

typedef struct {
  Time time;
  Node x, y;
  Level limit; /* no exact distance, and no walk through a root, is wanted from this length up */
  uint32_t wants_walk;
} Probe;
typedef VECTOR(Probe) Probes;

/* lower <= d(x, y) <= upper. A lower bound of NO_LEVEL proves that there is no path. */
typedef struct {
  Level lower, upper;
} Bounds;

static inline Bounds bounds_best(Bounds a, Bounds b) {
  return (Bounds){MAX(a.lower, b.lower), MIN(a.upper, b.upper)};
}

/* Walks that prove upper bounds, as records: the probe's index, a count, and that many nodes. */
typedef Nodes Walks;
enum { WALK_HEADER = 2 };

static inline size_t walks_begin(Walks *walks, size_t probe) {
  PUSH(*walks, (Node)probe);
  PUSH(*walks, 0);
  return walks->count;
}

static inline void walks_end(Walks *walks, size_t begin) {
  walks->at[begin - 1] = (Node)(walks->count - begin);
}

#endif
