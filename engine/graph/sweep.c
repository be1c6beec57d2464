#include "engine/graph/sweep.h"

#include "engine/graph/walk.h"

static size_t go_on(Sweep *sweep, const Graph *graph, Level depth, size_t node_limit) {
  Level *level = sweep->level.at;
  Node *visited = sweep->visited.at;
  const GraphLists lists = graph_lists(graph);
  size_t next = sweep->scanned, count = sweep->visited.count;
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
  sweep->scanned = next;
  sweep->visited.count = count;
  return MIN(count, node_limit);
}

size_t sweep_run(Sweep *sweep, const Graph *graph, const Node *sources, size_t source_count,
                 Level depth, size_t node_limit) {
  EXTEND(sweep->level, graph->node_count, 0xff);
  RESERVE(sweep->visited, (size_t)graph->node_count + 1);
  Level *level = sweep->level.at;
  Node *visited = sweep->visited.at;
  for (size_t i = 0; i < sweep->visited.count; i++) level[visited[i]] = NO_LEVEL;

  size_t count = 0;
  for (size_t i = 0; i < source_count; i++) {
    if (sources[i] == NO_NODE || level[sources[i]] == 0) continue;
    level[sources[i]] = 0;
    visited[count++] = sources[i];
  }
  sweep->scanned = 0;
  sweep->visited.count = count;
  return go_on(sweep, graph, depth, node_limit);
}

size_t sweep_deepen(Sweep *sweep, const Graph *graph, Level depth) {
  return go_on(sweep, graph, depth, SIZE_MAX);
}

static void climb(const Level *levels, const Graph *graph, Node node, Nodes *walk) {
  for (Level level = levels[node]; level > 0; level--) {
    PUSH(*walk, node);
    const Node *head = graph_neighbours(graph, node);
    while (levels[*head] != level - 1) head++;
    node = *head;
  }
}

void sweep_walk_through(Sweep *sweep, const Graph *graph, Node root, Level depth, Node x, Node y,
                        Nodes *walk) {
  sweep_run(sweep, graph, &root, 1, depth, SIZE_MAX);
  climb(sweep->level.at, graph, x, walk);
  const size_t descent = PUSH(*walk, root) + 1;
  climb(sweep->level.at, graph, y, walk);
  walk_reverse(walk->at + descent, walk->count - descent);
}

void sweep_release(Sweep *sweep) {
  RELEASE(sweep->level);
  RELEASE(sweep->visited);
}

Components graph_components(const Graph *graph) {
  Components components = {0};
  Sweep sweep = {0};
  bool *seen = NEW(bool, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++) {
    if (!graph_degree(graph, node)) PUSH(components, (Component){1, 0});
    if (seen[node] || !graph_degree(graph, node)) continue;
    Component component = {.nodes = (Node)sweep_component(&sweep, graph, node, SIZE_MAX)};
    for (Node i = 0; i < component.nodes; i++) {
      seen[sweep.visited.at[i]] = true;
      component.arcs += graph_degree(graph, sweep.visited.at[i]);
    }
    PUSH(components, component);
  }
  release(seen);
  sweep_release(&sweep);
  return components;
}
