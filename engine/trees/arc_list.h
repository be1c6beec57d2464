/* Part of the weighted kernel: the arcs of several nodes in one list. A loop over that has no end
 * to mispredict at each node, and all its rows can be fetched together. */
#ifndef DYNDIST_ARC_LIST_H
#define DYNDIST_ARC_LIST_H

#include "engine/graph/graph.h"

enum { LISTED_ARCS = 256, SLOTS_AT_ONCE = 2 * BLOCK_SLOTS };

/* It must be emptied once it has LISTED_ARCS. */
typedef struct {
  Node tails[LISTED_ARCS + SLOTS_AT_ONCE], heads[LISTED_ARCS + SLOTS_AT_ONCE];
  Weight weights[LISTED_ARCS + SLOTS_AT_ONCE];
} ArcList;

/* Puts up to SLOTS_AT_ONCE of a node's arcs after the first `count`, and returns the new count. A
 * node with no arc gets its padding for one. It copies two blocks, or one twice, and so needs no
 * branch. */
ALWAYS_INLINE size_t arc_list_add(ArcList *arcs, size_t count, Node tail, Neighbours list,
                                  const Weight *weights) {
  const size_t second = list.degree > BLOCK_SLOTS ? BLOCK_SLOTS : 0;
  memcpy(arcs->heads + count, list.heads, BLOCK_SLOTS * sizeof(Node));
  memcpy(arcs->heads + count + BLOCK_SLOTS, list.heads + second, BLOCK_SLOTS * sizeof(Node));
  memcpy(arcs->weights + count, weights, BLOCK_SLOTS * sizeof(Weight));
  memcpy(arcs->weights + count + BLOCK_SLOTS, weights + second, BLOCK_SLOTS * sizeof(Weight));
  for (size_t slot = 0; slot < SLOTS_AT_ONCE; slot++) arcs->tails[count + slot] = tail;
  return count + MAX(MIN(list.degree, SLOTS_AT_ONCE), 1);
}

#endif
