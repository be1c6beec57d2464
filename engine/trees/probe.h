/* What a query asks of a tree's owner, and what comes back. */
#ifndef DYNDIST_PROBE_H
#define DYNDIST_PROBE_H

#include "engine/graph/exits.h"
#include "engine/graph/place.h"
#include "engine/graph/timeline.h"

typedef struct {
  End x, y;
  uint32_t segment; /* of its window, which tells its time */
  union {
    Place place;   /* for separators: the smallest cell that holds both ends */
    uint32_t task; /* for one bundle of a scale */
    Level limit;   /* for a search: no distance is wanted from this length up */
  };
} Probe;
typedef VECTOR(Probe) Probes;

/* lower <= d(x, y) <= upper. A lower bound of NO_LEVEL proves that there is no path. */
typedef struct {
  _Alignas(uint64_t) Level lower;
  Level upper;
} Bounds;

static inline Bounds bounds_best(Bounds a, Bounds b) {
  return (Bounds){MAX(a.lower, b.lower), MIN(a.upper, b.upper)};
}

/* A walk that proves an upper bound. Of a query's shortest ones, that of the least rank is kept,
 * and of those the first path; so their order does not matter. */
typedef struct {
  Weight length;
  uint32_t probe, rank;
  size_t first, count; /* among the nodes */
} Walk;

typedef struct {
  VECTOR(Walk) list;
  Nodes nodes;
} Walks;

/* For the nodes that have been appended from `first` on. */
static inline void walks_end(Walks *walks, size_t first, size_t probe, uint32_t rank,
                             Weight length) {
  PUSH(walks->list, (Walk){length, (uint32_t)probe, rank, first, walks->nodes.count - first});
}

#endif
