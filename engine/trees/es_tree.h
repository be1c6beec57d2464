/* The Even-Shiloach tree (the paper's Algorithm 1): distances from a set of roots up to a depth,
 * under deletions, weight increases and insertions.
 *
 * A node's label is its level, then the tag of its nearest root; the least tag wins a tie.
 * Invariant: `support` counts the neighbours through which a node gets its label. When a count
 * falls to zero, the nodes that depended on it are found first and then settled once each, so a
 * node's arcs are scanned only when its label changes: O(m * depth) in all for one root. */
#ifndef DYNDIST_ES_TREE_H
#define DYNDIST_ES_TREE_H

#include "engine/graph/label_queue.h"
#include "engine/graph/timeline.h"

#define NO_TAG UINT32_MAX

typedef struct {
  Level depth;
  Words labels;
  Indices support;
} EsTree;

/* One thread's, for all its trees. */
typedef struct {
  LabelQueue queue;
  Nodes changed; /* every operation appends the nodes whose labels it changes */
  Nodes lowered;
  uint64_t arcs_scanned;
} EsScratch;

static inline Level es_level(const EsTree *tree, Node node) {
  return (Level)(tree->labels.at[node] >> 32);
}

static inline uint32_t es_tag(const EsTree *tree, Node node) {
  return (uint32_t)tree->labels.at[node];
}

/* A tree starts zeroed but for its depth, and is grown to its graph's size. */
void es_grow(EsTree *tree, Node node_count);
void es_release(EsTree *tree);

/* The node must not be a root already. */
void es_add_root(EsTree *tree, EsScratch *scratch, const Graph *graph, Node root, uint32_t tag);
void es_remove_root(EsTree *tree, EsScratch *scratch, const Graph *graph, Node root);

/* Follows a deletion, increase or insertion that `graph` has just undergone. */
void es_update(EsTree *tree, EsScratch *scratch, const Graph *graph, const Change *change);

#endif
