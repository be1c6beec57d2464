/* The center cover with moving centers (the paper's Algorithm 3).
 *
 * Invariant: every node in a component of at least `radius` nodes is within `radius` of a center.
 * Under deletions at most 2n / radius centers are opened, and they move a total distance of at most
 * n. Opens and moves depend only on distances up to the radius, so one tree rooted at all centers
 * decides them, in O(n) memory; the deep trees of the centers live elsewhere. */
#ifndef DYNDIST_COVER_H
#define DYNDIST_COVER_H

#include "engine/graph/bfs.h"
#include "engine/trees/es_tree.h"

typedef uint32_t Center;
#define NO_CENTER NO_TAG

typedef struct {
  Level radius;
  /* 0 for the deterministic cover. Else Roditty and Zwick's: each node starts as a center with
   * this probability, no center moves, and one is opened wherever that leaves a node uncovered. */
  double sample_rate;
  uint64_t seed;
} CoverSpec;

typedef struct {
  Node location;
  uint32_t collected; /* |C^j|: the nodes of the components that it has moved out of */
  Center neighbour;   /* which covered the location before this center opened, or NO_CENTER */
} CenterState;

typedef struct {
  CoverSpec spec;
  EsTree nearest; /* tagged by center */
  VECTOR(CenterState) centers;
  uint64_t moves;
  Indices placed; /* the centers that the last call opened or moved */
  Nodes pending;
} Cover;

typedef struct {
  EsScratch *tree; /* after a call, `changed` holds every node whose center may have changed */
  Bfs *bfs;
} CoverScratch;

void cover_start(Cover *cover, CoverSpec spec, CoverScratch scratch, const Graph *graph);
void cover_release(Cover *cover);

/* Follows a deletion or insertion that `graph` has just undergone. */
void cover_update(Cover *cover, CoverScratch scratch, const Graph *graph, const Change *change);

/* The nearest center, or NO_CENTER if none is within the radius. */
static inline Center cover_find_center(const Cover *cover, Node node) {
  return es_tag(&cover->nearest, node);
}

#endif
