#include "engine/graph/fringe.h"

static void drop_hanging_arcs(Graph *graph, const Node *parents, Node node) {
  for (uint32_t slot = graph_degree(graph, node); slot-- > 0;)
    if (parents[node] != NO_NODE || parents[graph_neighbours(graph, node)[slot]] != NO_NODE)
      graph_remove_arc(graph, node, slot);
}

Nodes fringe_peel(Graph *graph) {
  Nodes parents = {0}, leaves = {0};
  EXTEND(parents, graph->node_count, 0xff);
  uint32_t *degrees = NEW(uint32_t, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++) {
    degrees[node] = graph_degree(graph, node);
    if (degrees[node] == 1) PUSH(leaves, node);
  }
  /* A node's children go in earlier rounds, but for a tree's last edge: hence one round less. */
  for (size_t next = 0, round = 1; round < FRINGE_DEPTH; round++)
    for (const size_t end = leaves.count; next < end; next++) {
      const Node leaf = leaves.at[next], *parent = graph_neighbours(graph, leaf);
      if (!degrees[leaf]) continue; /* the last node of a component that was a tree */
      while (parents.at[*parent] != NO_NODE) parent++;
      parents.at[leaf] = *parent;
      graph->edge_count--;
      if (--degrees[*parent] == 1) PUSH(leaves, *parent);
    }
  for (Node node = 0; node < graph->node_count; node++)
    if (parents.at[node] != NO_NODE || degrees[node] != graph_degree(graph, node))
      drop_hanging_arcs(graph, parents.at, node);
  release(degrees);
  RELEASE(leaves);
  return parents;
}

Fringe fringe_create(const Nodes *parents, const Node *order) {
  const Node count = (Node)parents->count;
  Fringe fringe = {.first_hanging = count};
  Node *number = NEW(Node, count);
  for (Node node = 0; node < count; node++) number[order[node]] = node;
  EXTEND(fringe.parents, count, 0xff);
  EXTEND(fringe.first_children, count, 0xff);
  EXTEND(fringe.next_siblings, count, 0xff);
  for (Node node = count; node-- > 0;) {
    if (parents->at[order[node]] == NO_NODE) continue;
    const Node parent = fringe.parents.at[node] = number[parents->at[order[node]]];
    fringe.next_siblings.at[node] = fringe.first_children.at[parent];
    fringe.first_children.at[parent] = fringe.first_hanging = node;
    fringe.edge_count++;
  }
  release(number);
  return fringe;
}

bool fringe_cut(Fringe *fringe, Node u, Node v) {
  if (!fringe_has_edge(fringe, u, v)) return false;
  fringe->parents.at[fringe_parent(fringe, u) == v ? u : v] = NO_NODE;
  fringe->edge_count--;
  return true;
}

uint64_t fringe_isolate(Fringe *fringe, Node node) {
  if (node >= fringe->parents.count) return 0;
  const Node parent = fringe_parent(fringe, node);
  uint64_t cut = parent != NO_NODE && fringe_cut(fringe, node, parent);
  for (Node *child = &fringe->first_children.at[node]; *child != NO_NODE;
       *child = fringe->next_siblings.at[*child])
    cut += fringe_cut(fringe, *child, node);
  return cut;
}

static inline void climb(const Fringe *fringe, Node node, Climb *path) {
  path->steps = 0;
  path->nodes[0] = node;
  while ((node = fringe_parent(fringe, node)) != NO_NODE) path->nodes[++path->steps] = node;
}

void fringe_climb(const Fringe *fringe, Node x, Node y, Climb *from_x, Climb *from_y) {
  climb(fringe, x, from_x);
  climb(fringe, y, from_y);
  while (from_x->steps && from_y->steps &&
         from_x->nodes[from_x->steps - 1] == from_y->nodes[from_y->steps - 1]) {
    from_x->steps--;
    from_y->steps--;
  }
}
