/* Betweenness, by Brandes's method (Journal of Mathematical Sociology 2001): each pair of nodes
 * divides one unit evenly among its shortest paths. Of those, only the ones with the fewest edges
 * of weight 0 count, so that none has a cycle. */
#ifndef DYNDIST_BETWEENNESS_H
#define DYNDIST_BETWEENNESS_H

#include "engine/summary/history.h"

/* A weight, in a unit so fine that one more for each edge of weight 0 only settles ties. */
__extension__ typedef unsigned __int128 PathLength;

/* The arcs of a history of one moment, by their tails. All threads share them. */
typedef struct {
  HistoryShape shape;
  bool by_edge;
  size_t score_count; /* one for each timed edge, or else for each node */
  double unit;        /* of a score, such that no sum overflows */
  size_t *starts;
  Node *heads;
  uint32_t *edges;
  PathLength *lengths;              /* null in hops */
  uint32_t node_bits, dropped_bits; /* so that a node and any length's leading bits fit a word */
} PathGraph;

PathGraph path_graph_of(const History *history, bool by_edge);
void path_graph_release(PathGraph *graph);

/* An arc that lies on a shortest path from the source. */
typedef struct {
  Node tail, head;
  uint32_t edge;
} TightArc;

/* One thread's; zeroed at first. */
typedef struct {
  Nodes order;
  Levels levels; /* by node, like the next four */
  VECTOR(PathLength) lengths;
  Reals counts, flows;
  VECTOR(int) exponents;
  VECTOR(uint8_t) marks;
  Words heap;
  VECTOR(TightArc) tight; /* those into a node come before those out of it */
  Reals shares;           /* beside them: of the head's paths */
  Words scores;           /* whole numbers, so that they may be added in any order */
} Betweenness;

/* Adds one source's share of the paths to the scores. */
void betweenness_add(Betweenness *b, const PathGraph *graph, Node source);

void betweenness_release(Betweenness *b);

/* Drops the bits of a finished score that may be rounding errors, so that equal ones tie. */
uint64_t betweenness_rounded(uint64_t score, uint64_t sources);

#endif
