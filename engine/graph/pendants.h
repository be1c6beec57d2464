/* Pendant trees are the small trees that hang from a graph, such as a road network's dead ends: a
 * quarter of its nodes. No shortest path between other nodes enters them, so they are kept out of
 * the graph, where their nodes are isolated. A query climbs from each end to the node that its tree
 * hangs from. */
#ifndef DYNDIST_PENDANTS_H
#define DYNDIST_PENDANTS_H

#include "engine/graph/graph.h"

/* No node hangs deeper, so a climb is O(1). */
enum { PENDANT_DEPTH = 12 };

/* The whole climb from a node: what it takes off the node's number, and its edges. */
typedef struct {
  Node lift;
  uint32_t steps;
} Shortcut;

/* Zeroed and then renumbered, it is empty. */
typedef struct {
  Nodes parents;                       /* NO_NODE for a node that does not hang */
  Nodes first_children, next_siblings; /* as peeled; some may have been cut since */
  Weights weights[DIRECTIONS]; /* in a weighted graph: from each node to its parent, and back */
  bool directed;
  Node first_hanging;         /* no node below this one hangs */
  VECTOR(Shortcut) shortcuts; /* from that node on; the last is zero, and stands for all others */
  uint64_t edge_count;
} Pendants;

/* Takes the hanging trees out of the graph. The pendant trees must then follow its renumbering. */
Pendants pendants_peel(Graph *graph, uint32_t threads);
void pendants_renumber(Pendants *pendants, const Node *order);

static inline Node pendants_parent(const Pendants *pendants, Node node) {
  return node >= pendants->first_hanging && node < pendants->parents.count
             ? pendants->parents.at[node]
             : NO_NODE;
}

/* In either direction. */
static inline bool pendants_has_edge(const Pendants *pendants, Node u, Node v) {
  return pendants_parent(pendants, u) == v || pendants_parent(pendants, v) == u;
}

/* These two are for nodes that have such an edge. Once it is gone both ways, its lower end rejoins
 * the graph, with its own subtree. */
Weight pendants_weight(const Pendants *pendants, Node u, Node v);
void pendants_set(Pendants *pendants, Node u, Node v, Weight weight);

/* Appends its children and its parent. Amortised O(1) for each. */
void pendants_list_neighbours(Pendants *pendants, Node node, Nodes *neighbours);

/* Of the way up from a node to one of its ancestors, or inward of the way down. */
Weight pendants_weigh_climb(const Pendants *pendants, Node node, Node ancestor,
                            Direction direction);

static inline const Shortcut *pendants_shortcut(const Pendants *pendants, Node node) {
  return &pendants->shortcuts
              .at[MIN(node - pendants->first_hanging, pendants->shortcuts.count - 1)];
}

/* The node that its tree hangs from; itself, if it does not hang. */
static inline Node pendants_top(const Pendants *pendants, Node node) {
  return node - pendants_shortcut(pendants, node)->lift;
}

typedef struct {
  Node nodes[PENDANT_DEPTH + 1];
  uint32_t steps; /* nodes[steps] is where it ends */
} Climb;

/* Climbs from x and from y until they meet, or each has left the pendant trees. */
void pendants_climb(const Pendants *pendants, Node x, Node y, Climb *from_x, Climb *from_y);

/* The same, for only where they end; returns the edges climbed. */
static inline uint32_t pendants_leave(const Pendants *pendants, Node *x, Node *y) {
  Node tops[] = {pendants_top(pendants, *x), pendants_top(pendants, *y)};
  uint32_t steps = pendants_shortcut(pendants, *x)->steps + pendants_shortcut(pendants, *y)->steps;
  if (tops[0] == tops[1]) {
    Climb from_x, from_y;
    pendants_climb(pendants, *x, *y, &from_x, &from_y);
    tops[0] = tops[1] = from_x.nodes[from_x.steps];
    steps = from_x.steps + from_y.steps;
  }
  *x = tops[0];
  *y = tops[1];
  return steps;
}

/* From u up to x, and from y down to v. */
static inline Weight pendants_weigh_climbs(const Pendants *pendants, Node u, Node x, Node y,
                                           Node v) {
  return weight_sum(pendants_weigh_climb(pendants, u, x, OUTWARD),
                    pendants_weigh_climb(pendants, v, y, INWARD));
}

#endif
