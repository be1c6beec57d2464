/* Betweenness, by Brandes's method (Journal of Mathematical Sociology 2001): each pair of nodes
 * divides one unit evenly among its shortest paths. Of those, only the ones with the fewest edges
 * of weight 0 count, so that none has a cycle. */
#ifndef DYNDIST_BETWEENNESS_H
#define DYNDIST_BETWEENNESS_H

#include "engine/summary/history.h"

/* The arcs of a history of one moment, by their tails. All threads share them. */
typedef struct {
  HistoryShape shape;
  bool by_edge;
  size_t score_count; /* one for each timed edge, or else for each node */
  double unit;        /* of a score, such that no sum overflows */
  size_t *starts;
  Node *heads;
  uint32_t *edges;
  Weight *weights; /* null in hops */
} PathGraph;

PathGraph path_graph_of(const History *history, bool by_edge);
void path_graph_release(PathGraph *graph);

/* An arc that lies on a shortest path from the source. */
typedef struct {
  Node tail, head;
  uint32_t edge;
} TightArc;

__extension__ typedef unsigned __int128
    PathLength; /* the weight, and below it the count of zeros */

/* One thread's; zeroed at first. */
typedef struct {
  Nodes order;
  Levels levels; /* by node, like the next three */
  VECTOR(PathLength) lengths;
  Reals counts, flows;
  VECTOR(int) exponents;
  VECTOR(PathLength) heap;
  VECTOR(TightArc) tight; /* those into a node come before those out of it */
  Reals shares;           /* beside them: of the head's paths */
  Words scores;           /* whole numbers, so that they may be added in any order */
} Betweenness;

/* Adds the paths from one source to the scores. */
void betweenness_add(Betweenness *b, const PathGraph *graph, Node source);

void betweenness_release(Betweenness *b);

/* Drops the bits of a finished score that may be rounding errors, so that equal ones tie. */
uint64_t betweenness_rounded(uint64_t score, uint64_t sources);

#endif
