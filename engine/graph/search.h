/* Exact distance by bidirectional breadth-first search, growing the side with fewer arcs to scan.
 */
#ifndef DYNDIST_SEARCH_H
#define DYNDIST_SEARCH_H

#include "engine/base/parallel.h"
#include "engine/graph/graph.h"

typedef uint16_t Mark;

typedef struct {
  Nodes queue;
  /* After search_with_levels(): how many levels it has scanned, and where the last of those is. */
  Level levels;
  Span last;
} SearchSide;

typedef struct {
  VECTOR(Mark) marks;
  Mark first_mark;     /* of the last search */
  SearchSide sides[2]; /* from x, and from y */
  uint32_t near;       /* the side that met the other */
  uint64_t arcs_scanned;
} Search;

/* The distance if it is less than `limit`, else NO_LEVEL. */
Level search_distance(Search *search, const Graph *graph, Node x, Node y, Level limit);

/* The same, for x and y that differ, and so that search_has_at() may follow. */
Level search_with_levels(Search *search, const Graph *graph, Node x, Node y, Level limit);

/* Neighbours' levels differ by at most one, so three marks for each side tell them apart. */
enum { LEVEL_MARKS = 3 };

static inline Mark search_mark(const Search *search, uint32_t side, Level level) {
  return (Mark)(search->first_mark + 2 * (level % LEVEL_MARKS) + side);
}

/* For a node whose level on that side, if it has one, is within two of this. */
static inline bool search_has_at(const Search *search, uint32_t side, Node node, Level level) {
  return search->marks.at[node] == search_mark(search, side, level);
}

#endif
