/* Plain breadth-first search, at a cost that follows what it visits. */
#ifndef DYNDIST_BFS_H
#define DYNDIST_BFS_H

#include "engine/graph/graph.h"

typedef struct {
  Levels level;   /* NO_LEVEL where not visited */
  Nodes visited;  /* in order of level */
  size_t scanned; /* of those */
} Bfs;

/* Visits the nodes within `depth` of the sources, until it has `node_limit` of them. Sources that
 * are NO_NODE are skipped. Returns how many it visited. */
size_t bfs_run(Bfs *bfs, const Graph *graph, const Node *sources, size_t source_count, Level depth,
               size_t node_limit);

/* Goes on to a greater depth, after a run that had no limit of nodes. Returns how many it has then.
 */
size_t bfs_deepen(Bfs *bfs, const Graph *graph, Level depth);

/* The size of the node's component, or `cap` if that is less. */
static inline size_t bfs_component(Bfs *bfs, const Graph *graph, Node node, size_t cap) {
  return bfs_run(bfs, graph, &node, 1, NO_LEVEL, cap);
}

/* Appends the walk that climbs from x, and from y, to `root`, always to the first neighbour that is
 * nearer. Both are within `depth` of it. */
void bfs_walk_through(Bfs *bfs, const Graph *graph, Node root, Level depth, Node x, Node y,
                      Nodes *walk);

void bfs_release(Bfs *bfs);

typedef struct {
  Node nodes;
  uint64_t arcs;
} Component;
typedef VECTOR(Component) Components;

Components graph_components(const Graph *graph);

#endif
