/* The approximate center cover of one scale (section 3.3): a center covers the nodes whose level in
 * its monotone tree is at most the radius. The trees' owners report that; this keeps the account.
 * Coverage only shrinks and centers are only added, so a cursor per node finds one in O(1). */
#ifndef DYNDIST_APPROXIMATE_COVER_H
#define DYNDIST_APPROXIMATE_COVER_H

#include "engine/graph/bfs.h"

#define NO_TREE UINT32_MAX

typedef struct {
  Level radius;
  Node node_count;
  Indices trees;           /* of the centers, in the order of opening */
  VECTOR(uint64_t *) sets; /* beside them: a bit for each node covered */
  uint32_t *cursors;       /* no earlier center covers the node */
  bool *is_small;          /* its component has fewer than `radius` nodes, for good */
  Nodes doubtful;          /* nodes that may have lost their last center */
} ApproximateCover;

void approximate_cover_init(ApproximateCover *cover, Level radius, Node node_count);

/* Returns the center's index. It covers nothing yet. */
uint32_t approximate_cover_add(ApproximateCover *cover, uint32_t tree);

/* A center gains nodes only between being added and the next call of the two functions below. */
void approximate_cover_set(ApproximateCover *cover, uint32_t center, Node node, bool covered);

/* The tree of a center that covers the node, or NO_TREE. */
uint32_t approximate_cover_find(ApproximateCover *cover, Node node);

/* Sorts the doubtful nodes, for an order of opening that no layout affects. */
void approximate_cover_prepare(ApproximateCover *cover);

/* A node of a large component that sampling has left uncovered, or NO_NODE. */
Node approximate_cover_next_gap(ApproximateCover *cover, Bfs *bfs, const Graph *graph);

#endif
