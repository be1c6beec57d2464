/* The path that a dissection's trees give, found without them.
 *
 * Of the centers on all shortest paths from x to y, take the one of least rank. The path climbs to
 * it from both ends, always to the first neighbour that is nearer. No shortest path to that center
 * meets an outer cell's separator, so its tree inside its cell has the same levels along them. */
#ifndef DYNDIST_RANKED_PATH_H
#define DYNDIST_RANKED_PATH_H

#include "engine/graph/bfs.h"
#include "engine/graph/dijkstra.h"
#include "engine/separators/dissection.h"

/* Appends the path, given the distance, which is finite. */
void ranked_path(const Dissection *dissection, Bfs *bfs, const Graph *graph, Node x, Node y,
                 Level distance, Nodes *path);

/* The same with weights. It may have loops of weight 0. */
void ranked_weighted_walk(const Dissection *dissection, DijkstraPair *pair, const Graph *graph,
                          Node x, Node y, Weight distance, Nodes *walk);

#endif
