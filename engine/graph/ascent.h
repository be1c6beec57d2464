/* Shortest walks in a weighted graph, from distances alone. A walk climbs from both ends to a root,
 * always to the first neighbour that is nearer and on a shortest way. Where there is none, it takes
 * the fewest arcs of weight 0 to a node that has one. So the walk depends only on the distances
 * along shortest ways, and not on who found them. */
#ifndef DYNDIST_ASCENT_H
#define DYNDIST_ASCENT_H

#include "engine/base/table.h"
#include "engine/graph/graph.h"

typedef struct {
  const Graph *graph;
  Node root;
  Weight (*distance)(
      const void *context, Node node,
      Direction direction); /* from the root, or inward to it; too great off the shortest ways */
  const void *context;
  Table *hub_parents; /* null, or a cache that lasts as long as the distances */
  uint32_t tree;      /* tells apart those that share the cache */
} Ascent;

/* Appends the walk from x over the root to y. There must be one. */
void ascent_walk(const Ascent *ascent, Node x, Node y, Nodes *walk);

#endif
