/* The small trees that hang from a graph, such as a road network's dead ends: a quarter of its
 * nodes. No shortest path between other nodes enters them, so they are kept out of the graph, where
 * their nodes are isolated. A query climbs from each end to the node that its tree hangs from. */
#ifndef DYNDIST_FRINGE_H
#define DYNDIST_FRINGE_H

#include "engine/graph/graph.h"

/* No node hangs deeper, so a climb is O(1). */
enum { FRINGE_DEPTH = 12 };

/* The whole climb from a node: what it takes off the node's number, and its edges. */
typedef struct {
  Node lift;
  uint32_t steps;
} Perch;

/* Zeroed and then renumbered, it is empty. */
typedef struct {
  Nodes parents;                       /* NO_NODE for a node that does not hang */
  Nodes first_children, next_siblings; /* as peeled; some may have been cut since */
  Weights weights[DIRECTIONS]; /* in a weighted graph: from each node to its parent, and back */
  bool directed;
  Node first_hanging;    /* no node below this one hangs */
  VECTOR(Perch) perches; /* from that node on; the last is zero, and stands for all others */
  uint64_t edge_count;
} Fringe;

/* Takes the hanging trees out of the graph. The fringe must then follow its renumbering. */
Fringe fringe_peel(Graph *graph, uint32_t threads);
void fringe_renumber(Fringe *fringe, const Node *order);
void fringe_release(Fringe *fringe);

static inline Node fringe_parent(const Fringe *fringe, Node node) {
  return node >= fringe->first_hanging && node < fringe->parents.count ? fringe->parents.at[node]
                                                                       : NO_NODE;
}

/* In either direction. */
static inline bool fringe_has_edge(const Fringe *fringe, Node u, Node v) {
  return fringe_parent(fringe, u) == v || fringe_parent(fringe, v) == u;
}

/* These two are for nodes that have such an edge. Once it is gone both ways, its lower end rejoins
 * the graph, with its own subtree. */
Weight fringe_weight(const Fringe *fringe, Node u, Node v);
void fringe_set(Fringe *fringe, Node u, Node v, Weight weight);

/* Appends its children and its parent. Amortised O(1) for each. */
void fringe_list_neighbours(Fringe *fringe, Node node, Nodes *neighbours);

/* Of the way up from a node to one of its ancestors, or inward of the way down. */
Weight fringe_weigh_climb(const Fringe *fringe, Node node, Node ancestor, Direction direction);

static inline const Perch *fringe_perch(const Fringe *fringe, Node node) {
  return &fringe->perches.at[MIN(node - fringe->first_hanging, fringe->perches.count - 1)];
}

/* The node that its tree hangs from; itself, if it does not hang. */
static inline Node fringe_top(const Fringe *fringe, Node node) {
  return node - fringe_perch(fringe, node)->lift;
}

typedef struct {
  Node nodes[FRINGE_DEPTH + 1];
  uint32_t steps; /* nodes[steps] is where it ends */
} Climb;

/* Climbs from x and from y until they meet, or each has left the fringe. */
void fringe_climb(const Fringe *fringe, Node x, Node y, Climb *from_x, Climb *from_y);

/* The same, for only where they end; returns the edges climbed. */
static inline uint32_t fringe_leave(const Fringe *fringe, Node *x, Node *y) {
  Node tops[] = {fringe_top(fringe, *x), fringe_top(fringe, *y)};
  uint32_t steps = fringe_perch(fringe, *x)->steps + fringe_perch(fringe, *y)->steps;
  if (tops[0] == tops[1]) {
    Climb from_x, from_y;
    fringe_climb(fringe, *x, *y, &from_x, &from_y);
    tops[0] = tops[1] = from_x.nodes[from_x.steps];
    steps = from_x.steps + from_y.steps;
  }
  *x = tops[0];
  *y = tops[1];
  return steps;
}

/* From u up to x, and from y down to v. */
static inline Weight fringe_weigh_climbs(const Fringe *fringe, Node u, Node x, Node y, Node v) {
  return weight_sum(fringe_weigh_climb(fringe, u, x, OUTWARD),
                    fringe_weigh_climb(fringe, v, y, INWARD));
}

#endif
