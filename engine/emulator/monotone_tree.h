/* The monotone Even-Shiloach tree (Algorithm 2), with counters in place of heaps.
 *
 * An insertion never lowers a level, so an edge may be stretched: level(u) > level(v) + w(u, v).
 * Invariant: `support` counts the neighbours v with level(v) + w(u, v) <= level(u), and it is
 * positive for every node in the tree. Levels only rise, so the total time is O(|E(H)| * depth). */
#ifndef DYNDIST_MONOTONE_TREE_H
#define DYNDIST_MONOTONE_TREE_H

#include "engine/paths/searched_path.h"
#include "engine/trees/es_tree.h"

typedef struct {
  Level level;
  uint32_t support;
} MonotoneNode;

typedef struct {
  Node root;
  Level depth;
  Level radius; /* nodes that rise past this level are reported; NO_LEVEL for none */
  MonotoneNode *nodes;
} MonotoneTree;

typedef struct {
  Nodes rising, next_rising;
  Nodes uncovered; /* updates append the nodes that pass the radius */
  uint64_t arcs_scanned;
} MonotoneScratch;

/* Gives a tree with its root, depth and radius set the levels of a shortest-path tree. */
void monotone_start(MonotoneTree *tree, EsScratch *scratch, const Graph *h);

/* Follows an insertion, increase or deletion that `h` has just undergone. */
void monotone_update(MonotoneTree *tree, MonotoneScratch *scratch, const Graph *h,
                     const Change *change);

/* Appends a walk in `g` from a node of the tree to the root, no longer than the node's level. */
void monotone_walk(const MonotoneTree *tree, const Graph *h, const Graph *g, Search *search,
                   Tight *tight, Node node, Nodes *walk);

#endif
