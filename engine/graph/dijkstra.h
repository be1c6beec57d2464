/* Dijkstra's search of a weighted graph, at a cost that follows what it visits. */
#ifndef DYNDIST_DIJKSTRA_H
#define DYNDIST_DIJKSTRA_H

#include "engine/graph/exits.h"
#include "engine/graph/label_queue.h"

/* Zeroed at first, and reused. */
typedef struct {
  Direction direction;
  Words complements; /* by node, of its distance so far; untouched memory is thus NO_WEIGHT */
  Nodes reached;
  Nodes settled; /* in order of distance */
  LabelQueue queue;
  VECTOR(Labelled) ties; /* reached over a weight of 0; they come first, and need no heap */
  uint64_t arcs_scanned;
} Dijkstra;

/* Final if the node is settled; else a bound from above. */
static inline Weight dijkstra_distance(const Dijkstra *dijkstra, Node node) {
  return ~dijkstra->complements.at[node];
}

/* Settles the nodes within `radius` of the source, until it has `node_limit` of them. Returns how
 * many it settled. */
size_t dijkstra_run(Dijkstra *dijkstra, const Graph *graph, Node source, Direction direction,
                    Weight radius, size_t node_limit);

/* The same a node at a time. The second returns NO_NODE if no other is within `radius`. */
void dijkstra_begin(Dijkstra *dijkstra, const Graph *graph, ExitTable table, End source,
                    Direction direction);
Node dijkstra_settle(Dijkstra *dijkstra, const Graph *graph, Weight radius);

void dijkstra_release(Dijkstra *dijkstra);

/* From both ends at once. */
typedef struct {
  Dijkstra sides[DIRECTIONS];
} DijkstraPair;

/* The distance from x to y, or NO_WEIGHT. */
Weight dijkstra_between(DijkstraPair *pair, const Graph *graph, ExitTable table, End x, End y);

/* Goes on after that, until one side or the other has settled each node of each shortest path. */
void dijkstra_settle_ties(DijkstraPair *pair, const Graph *graph, Weight distance);

static inline uint64_t dijkstra_pair_arcs(const DijkstraPair *pair) {
  return pair->sides[OUTWARD].arcs_scanned + pair->sides[INWARD].arcs_scanned;
}

#endif
