/* Dijkstra's search of a weighted graph, at a cost that follows what it visits. */
#ifndef DYNDIST_DIJKSTRA_H
#define DYNDIST_DIJKSTRA_H

#include "engine/graph/label_queue.h"

/* Zeroed at first, and reused. */
typedef struct {
  Direction direction;
  Words complements; /* by node, of its distance so far; untouched memory is thus NO_WEIGHT */
  Nodes parents;     /* by node that it has reached */
  Nodes reached;
  Nodes settled; /* in order of distance */
  LabelQueue queue;
  uint64_t arcs_scanned;
} Dijkstra;

/* Final if the node is settled; else a bound from above. */
static inline Weight dijkstra_distance(const Dijkstra *dijkstra, Node node) {
  return ~dijkstra->complements.at[node];
}

/* Marks a node, once the search is over, by taking its distance away. */
static inline void dijkstra_forget(Dijkstra *dijkstra, Node node) {
  dijkstra->complements.at[node] = 0;
}

/* Settles the nodes within `radius` of the source, until it has `node_limit` of them. Returns how
 * many it settled. */
size_t dijkstra_run(Dijkstra *dijkstra, const Graph *graph, Node source, Direction direction,
                    Weight radius, size_t node_limit);

/* The same a node at a time. The second returns NO_NODE if no other is within `radius`. */
void dijkstra_begin(Dijkstra *dijkstra, const Graph *graph, Node source, Direction direction);
Node dijkstra_settle(Dijkstra *dijkstra, const Graph *graph, Weight radius);

void dijkstra_release(Dijkstra *dijkstra);

/* From both ends at once. */
typedef struct {
  Dijkstra sides[DIRECTIONS];
  Node meeting;
} DijkstraPair;

/* The distance from x to y, or NO_WEIGHT. */
Weight dijkstra_between(DijkstraPair *pair, const Graph *graph, Node x, Node y);

/* Appends a shortest walk, after dijkstra_between() has found that there is one. */
void dijkstra_trace(const DijkstraPair *pair, Nodes *walk);

static inline uint64_t dijkstra_pair_arcs(const DijkstraPair *pair) {
  return pair->sides[OUTWARD].arcs_scanned + pair->sides[INWARD].arcs_scanned;
}

#endif
