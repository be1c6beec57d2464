/* A moment's components, and how many others each node reaches. O(n + m). */
#ifndef DYNDIST_REACH_H
#define DYNDIST_REACH_H

#include "engine/summary/history.h"

/* Names each node's component by its least node, whatever the directions; `sizes` is by that name.
 * Both have room for all nodes. */
void weak_components(const History *history, Moment moment, Node *names, Node *sizes);

/* Components are strong ones, and hold together without zones. A zone counts in each one that it
 * has edges to and from, and is one of its own if there is none. */
typedef struct {
  uint64_t components, largest;
  uint64_t linked_nodes; /* with an edge in either direction */
} Connection;

/* Fills `reach`, by node. It is exact without directions; with them it is 0 only for a node with
 * no arc out, and otherwise mostly within a factor of two. */
Connection measure_reach(const History *history, Moment moment, Node *reach);

#endif
