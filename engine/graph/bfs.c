#include "engine/graph/bfs.h"

#include "engine/graph/walk.h"

static size_t go_on(Bfs *bfs, const Graph *graph, Level depth, size_t node_limit) {
  Level *level = bfs->level.at;
  Node *visited = bfs->visited.at;
  const GraphLists lists = graph_lists(graph);
  size_t next = bfs->scanned, count = bfs->visited.count;
  for (; next < count && count < node_limit && level[visited[next]] < depth; next++) {
    lists_fetch_ahead(lists, visited, count, next);
    const Neighbours list = lists_at(lists, visited[next]);
    const Level below = level[visited[next]] + 1;
    for (uint32_t block = 0; block < list.degree && count < node_limit; block += BLOCK_SLOTS)
      for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = list.heads[block + slot];
        const Level before = level[head];
        visited[count] = head;
        count += before == NO_LEVEL;
        level[head] = MIN(before, below);
      }
  }
  bfs->scanned = next;
  bfs->visited.count = count;
  return MIN(count, node_limit);
}

size_t bfs_run(Bfs *bfs, const Graph *graph, const Node *sources, size_t source_count, Level depth,
               size_t node_limit) {
  EXTEND(bfs->level, graph->node_count, 0xff);
  RESERVE(bfs->visited, (size_t)graph->node_count + 1);
  Level *level = bfs->level.at;
  Node *visited = bfs->visited.at;
  for (size_t i = 0; i < bfs->visited.count; i++) level[visited[i]] = NO_LEVEL;

  size_t count = 0;
  for (size_t i = 0; i < source_count; i++) {
    if (sources[i] == NO_NODE || level[sources[i]] == 0) continue;
    level[sources[i]] = 0;
    visited[count++] = sources[i];
  }
  bfs->scanned = 0;
  bfs->visited.count = count;
  return go_on(bfs, graph, depth, node_limit);
}

size_t bfs_deepen(Bfs *bfs, const Graph *graph, Level depth) {
  return go_on(bfs, graph, depth, SIZE_MAX);
}

static void climb(const Level *levels, const Graph *graph, Node node, Nodes *walk) {
  for (Level level = levels[node]; level > 0; level--) {
    PUSH(*walk, node);
    const Node *head = graph_neighbours(graph, node);
    while (levels[*head] != level - 1) head++;
    node = *head;
  }
}

void bfs_walk_through(Bfs *bfs, const Graph *graph, Node root, Level depth, Node x, Node y,
                      Nodes *walk) {
  bfs_run(bfs, graph, &root, 1, depth, SIZE_MAX);
  climb(bfs->level.at, graph, x, walk);
  const size_t descent = PUSH(*walk, root) + 1;
  climb(bfs->level.at, graph, y, walk);
  walk_reverse(walk->at + descent, walk->count - descent);
}

void bfs_release(Bfs *bfs) {
  RELEASE(bfs->level);
  RELEASE(bfs->visited);
}

Components graph_components(const Graph *graph) {
  Components components = {0};
  Bfs bfs = {0};
  bool *seen = NEW(bool, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++) {
    if (!graph_degree(graph, node)) PUSH(components, (Component){1, 0});
    if (seen[node] || !graph_degree(graph, node)) continue;
    Component component = {.nodes = (Node)bfs_component(&bfs, graph, node, SIZE_MAX)};
    for (Node i = 0; i < component.nodes; i++) {
      seen[bfs.visited.at[i]] = true;
      component.arcs += graph_degree(graph, bfs.visited.at[i]);
    }
    PUSH(components, component);
  }
  release(seen);
  bfs_release(&bfs);
  return components;
}
