/* What a query asks of a tree's owner, and what comes back. */
#ifndef DYNDIST_PROBE_H
#define DYNDIST_PROBE_H

#include "engine/graph/place.h"
#include "engine/graph/timeline.h"

typedef enum {
  WALK_NONE,
  WALK_ANY,
  WALK_RANKED, /* of an exact probe: the one that the separators' trees would give */
} WalkKind;

typedef struct {
  Time time;
  Node x, y;
  Level limit; /* no exact distance, and no walk through a root, is wanted from this length up */
  WalkKind walk;
} Probe;
typedef VECTOR(Probe) Probes;

/* For the trees of all cells that hold both ends, of which `place` is the smallest. */
typedef struct {
  Node x, y;
  uint32_t time; /* from the start of its round */
  Place place;
} CellProbe;
typedef VECTOR(CellProbe) CellProbes;

/* lower <= d(x, y) <= upper. A lower bound of NO_LEVEL proves that there is no path. */
typedef struct {
  _Alignas(uint64_t) Level lower;
  Level upper;
} Bounds;

static inline Bounds bounds_best(Bounds a, Bounds b) {
  return (Bounds){MAX(a.lower, b.lower), MIN(a.upper, b.upper)};
}

/* Walks that prove upper bounds, each a header and its nodes. Of a probe's shortest walks, the one
 * of least rank is kept, so their order does not matter. */
typedef Nodes Walks;
enum {
  WALK_PROBE,
  WALK_COUNT,
  WALK_RANK,
  WALK_LENGTH = WALK_RANK + 2,
  WALK_HEADER = WALK_LENGTH + 2
};

static inline uint64_t walks_word(const Node *field) { return pair_key(field[0], field[1]); }

static inline size_t walks_begin(Walks *walks, size_t probe, uint64_t rank) {
  const Node header[WALK_HEADER] = {(Node)probe, 0, (Node)(rank >> 32), (Node)rank};
  APPEND(*walks, header, WALK_HEADER);
  return walks->count;
}

static inline void walks_end_weighted(Walks *walks, size_t begin, Weight length) {
  Node *header = walks->at + begin - WALK_HEADER;
  header[WALK_COUNT] = (Node)(walks->count - begin);
  header[WALK_LENGTH] = (Node)(length >> 32);
  header[WALK_LENGTH + 1] = (Node)length;
}

static inline void walks_end(Walks *walks, size_t begin) {
  walks_end_weighted(walks, begin, walks->count - begin - 1);
}

#endif
