/* The arcs outside a tree, in *slots* that follow the places of their tails, and again of their
 * heads. Each has its reduced cost, d(tail) + weight - d(head), by which a path over it is longer
 * than the tree's.
 *
 * Those of a subtree are a run of slots. Most of them stay within it, so levels of blocks, each
 * with the least and the greatest place at the far ends, find the few that do not. */
#ifndef DYNDIST_SIDE_ARCS_H
#define DYNDIST_SIDE_ARCS_H

#include "engine/impact/tree.h"

enum { BLOCK_ITEMS = 8, BLOCK_LEVELS = 6 };

typedef struct {
  Weight cost;
  uint32_t arc;
  TreePlace head;
} SideArc;

typedef struct {
  TreePlace *least, *greatest;
  uint32_t *picks; /* scratch */
} BlockLevel;

typedef struct {
  uint32_t *starts; /* by place, and for the end */
  SideArc *arcs;
  BlockLevel levels[BLOCK_LEVELS]; /* the first has the far ends themselves, as both bounds */
} SideArcs;

SideArcs side_arcs_of(const ImpactModel *model);

/* Fills both: by tails for OUTWARD, and by heads for INWARD. */
void side_arcs_list(SideArcs *sides, const Tree *tree);

static inline Span side_arcs_at(const SideArcs *side, TreePlace first, TreePlace end) {
  return (Span){side->starts[first], side->starts[end]};
}

/* So many slots are looked at one by one sooner than they are picked. */
enum { FEW_SLOTS = 32 };

/* Finds the slots among these whose far ends are not `inside`. Puts them into the first level's
 * picks, and returns how many there are. */
size_t side_arcs_pick(const SideArcs *side, Span slots, Span inside);

#endif
