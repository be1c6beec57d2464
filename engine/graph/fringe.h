/* The small trees that hang from a graph, such as a road network's dead ends: a quarter of its
 * nodes. No shortest path between other nodes enters them, so they are kept out of the graph, where
 * their nodes are isolated. A query climbs from each end to the node that its tree hangs from. */
#ifndef DYNDIST_FRINGE_H
#define DYNDIST_FRINGE_H

#include "engine/graph/graph.h"

/* No node hangs deeper, so a climb is O(1). */
enum { FRINGE_DEPTH = 12 };

/* Zeroed, it is empty. */
typedef struct {
  Nodes parents;                       /* NO_NODE for a node that does not hang */
  Nodes first_children, next_siblings; /* as peeled; some may have been cut since */
  Node first_hanging;                  /* no node below this one hangs */
  uint64_t edge_count;
} Fringe;

/* Takes the hanging trees out of the graph, and returns each node's parent. */
Nodes fringe_peel(Graph *graph);

/* For the graph as renumbered by `order`. */
Fringe fringe_create(const Nodes *parents, const Node *order);

static inline Node fringe_parent(const Fringe *fringe, Node node) {
  return node >= fringe->first_hanging && node < fringe->parents.count ? fringe->parents.at[node]
                                                                       : NO_NODE;
}

static inline bool fringe_has_edge(const Fringe *fringe, Node u, Node v) {
  return fringe_parent(fringe, u) == v || fringe_parent(fringe, v) == u;
}

/* Returns whether there was such an edge. Its lower end rejoins the graph, with its own subtree. */
bool fringe_cut(Fringe *fringe, Node u, Node v);

/* Cuts all edges at the node, and returns their number. */
uint64_t fringe_isolate(Fringe *fringe, Node node);

typedef struct {
  Node nodes[FRINGE_DEPTH + 1];
  uint32_t steps; /* nodes[steps] is where it ends */
} Climb;

/* Climbs from x and from y until they meet, or each has left the fringe. */
void fringe_climb(const Fringe *fringe, Node x, Node y, Climb *from_x, Climb *from_y);

/* The same, for only where they end; returns the edges climbed. */
static inline uint32_t fringe_leave(const Fringe *fringe, Node *x, Node *y) {
  Node tops[] = {*x, *y};
  uint32_t steps = 0;
  for (size_t end = 0; end < 2; end++)
    for (Node parent; (parent = fringe_parent(fringe, tops[end])) != NO_NODE; steps++)
      tops[end] = parent;
  if (steps && tops[0] == tops[1]) {
    Climb from_x, from_y;
    fringe_climb(fringe, *x, *y, &from_x, &from_y);
    tops[0] = tops[1] = from_x.nodes[from_x.steps];
    steps = from_x.steps + from_y.steps;
  }
  *x = tops[0];
  *y = tops[1];
  return steps;
}

#endif
