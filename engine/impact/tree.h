/* A root's shortest-path tree. Its nodes have *places* in preorder, so a subtree is a run of
 * places, and its trips are the difference of two prefix sums. */
#ifndef DYNDIST_IMPACT_TREE_H
#define DYNDIST_IMPACT_TREE_H

#include "engine/graph/label_queue.h"
#include "engine/impact/harm.h"
#include "engine/impact/model.h"

typedef uint32_t TreePlace;

typedef struct {
  Node node;
  Amount trips;
} Target;

typedef struct {
  const ImpactModel *model;
  VECTOR(Target) targets;
  Node own_target; /* whose trips stay within the root's zone */

  /* By node. */
  uint32_t *target_numbers; /* from 1; 0 for any other node */
  Weight *distances;
  uint32_t *parent_arcs; /* NO_ARC for the root, and where it does not reach */
  TreePlace *places;     /* `count` where it does not reach */

  /* By place. */
  TreePlace count;
  Node *nodes;
  TreePlace *parents, *ends; /* the second of the subtrees */
  uint32_t *targets_before;  /* also for the end */

  VECTOR(Amount) trips_before; /* by that count */
  LabelQueue queue;
  Node *order, *parent_nodes; /* scratch, like the next */
  uint32_t *sizes;
  uint64_t arcs_scanned; /* also by the searches for closures */
} Tree;

Tree tree_of(const ImpactModel *model);

void tree_clear_targets(Tree *tree);
void tree_add_target(Tree *tree, Node node, Amount trips);

void tree_grow(Tree *tree, Node root, Node own_target);

void tree_add_totals(const Tree *tree, TripTotals *totals);

static inline uint32_t tree_arc_into(const Tree *tree, TreePlace place) {
  return tree->parent_arcs[tree->nodes[place]];
}

/* These are of the places from `first` up to `end`. */
static inline uint32_t tree_targets(const Tree *tree, TreePlace first, TreePlace end) {
  return tree->targets_before[end] - tree->targets_before[first];
}

static inline Amount tree_trips(const Tree *tree, TreePlace first, TreePlace end) {
  return tree->trips_before.at[tree->targets_before[end]] -
         tree->trips_before.at[tree->targets_before[first]];
}

#endif
