/* Exact distance by bidirectional breadth-first search, growing the side with fewer arcs to scan.
 */
#ifndef DYNDIST_SEARCH_H
#define DYNDIST_SEARCH_H

#include "engine/graph/graph.h"

typedef uint16_t Mark;

typedef struct {
  Nodes queue;
  Indices parents; /* beside the queue: the position of the node that reached each */
} SearchSide;

typedef struct {
  VECTOR(Mark) marks;
  Mark last_mark;
  SearchSide sides[2];
  uint32_t meeting[2]; /* by side: the position of its end of the edge on which the two met */
  uint64_t arcs_scanned;
} Search;

/* The distance if it is less than `limit`, else NO_LEVEL. */
Level search_distance(Search *search, const Graph *graph, Node x, Node y, Level limit);

/* The same, for x and y that differ; search_trace() can then append the path that it found, in
 * time that follows its length. */
Level search_traceably(Search *search, const Graph *graph, Node x, Node y, Level limit);
void search_trace(const Search *search, Level distance, Nodes *path);

/* The distance; appends a shortest path from x to y, if there is one. */
Level search_path(Search *search, const Graph *graph, Node x, Node y, Nodes *path);

#endif
