/* Exact distance by bidirectional breadth-first search, growing the side with fewer arcs to scan.
 */
#ifndef DYNDIST_SEARCH_H
#define DYNDIST_SEARCH_H

#include "engine/graph/graph.h"

typedef uint16_t Mark;

typedef struct {
  Nodes queue;
  Indices starts; /* where each level begins in the queue */
} SearchSide;

typedef struct {
  VECTOR(Mark) marks;
  Mark last_mark;
  SearchSide sides[2];
  Node meeting;          /* the node whose scan touched the other side */
  uint32_t meeting_side; /* the side that it is on */
  uint64_t arcs_scanned;
} Search;

/* The distance if it is less than `limit`, else NO_LEVEL. */
Level search_distance(Search *search, const Graph *graph, Node x, Node y, Level limit);

/* The distance; appends a shortest path from x to y, if there is one. */
Level search_path(Search *search, const Graph *graph, Node x, Node y, Nodes *path);

#endif
