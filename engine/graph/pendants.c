#include "engine/graph/pendants.h"

#include "engine/base/parallel.h"

static void keep_weights(Pendants *pendants, const Graph *graph, Node node, uint32_t slot) {
  for (Direction way = 0; graph->weighted && way < DIRECTIONS; way++) {
    const Weight weight = graph_weights_toward(graph, node, way)[slot];
    pendants->weights[way].at[node] = weight;
    pendants->edge_count += graph->directed && weight != NO_WEIGHT;
  }
  pendants->edge_count += !graph->directed;
}

typedef struct {
  Graph *graph;
  const Node *parents;
  const uint32_t *degrees; /* without the children */
} Peeled;

static void drop_hanging_arcs(void *context, Span nodes) {
  const Peeled *p = context;
  for (Node node = (Node)nodes.first; node < nodes.end; node++) {
    const bool hangs = p->parents[node] != NO_NODE;
    if (!hangs && p->degrees[node] == graph_degree(p->graph, node)) continue;
    for (uint32_t slot = graph_degree(p->graph, node); slot-- > 0;)
      if (hangs || p->parents[graph_neighbours(p->graph, node)[slot]] != NO_NODE)
        graph_remove_arc(p->graph, node, slot);
  }
}

Pendants pendants_peel(Graph *graph, uint32_t threads) {
  Pendants pendants = {.directed = graph->directed};
  for (Direction way = 0; graph->weighted && way < DIRECTIONS; way++)
    EXTEND(pendants.weights[way], graph->node_count, 0);
  Nodes parents = {0}, leaves = {0};
  EXTEND(parents, graph->node_count, 0xff);
  uint32_t *degrees = NEW(uint32_t, graph->node_count);
  RESERVE(leaves, (size_t)graph->node_count + 1);
  for (Node node = 0; node < graph->node_count; node++) {
    degrees[node] = graph_degree(graph, node);
    leaves.at[leaves.count] = node;
    leaves.count += degrees[node] == 1;
  }
  /* A node's children go in earlier rounds, but for a tree's last edge: hence one round less. */
  for (size_t next = 0, round = 1; round < PENDANT_DEPTH; round++)
    for (const size_t end = leaves.count; next < end; next++) {
      lists_fetch_ahead(graph_lists(graph), leaves.at, leaves.count, next);
      const Node leaf = leaves.at[next], *parent = graph_neighbours(graph, leaf);
      if (!degrees[leaf]) continue; /* the last node of a component that was a tree */
      while (parents.at[*parent] != NO_NODE) parent++;
      parents.at[leaf] = *parent;
      keep_weights(&pendants, graph, leaf, (uint32_t)(parent - graph_neighbours(graph, leaf)));
      leaves.at[leaves.count] = *parent;
      leaves.count += --degrees[*parent] == 1;
    }
  parallel_spans(threads, graph->node_count, drop_hanging_arcs,
                 &(Peeled){graph, parents.at, degrees});
  release(degrees);
  RELEASE(leaves);
  graph->edge_count -= pendants.edge_count;
  pendants.parents = parents;
  return pendants;
}

static void reorder_weights(Weights *weights, const Node *order) {
  Weights old = *weights;
  *weights = (Weights){0};
  RESIZE(*weights, old.count);
  for (size_t node = 0; node < old.count; node++) weights->at[node] = old.at[order[node]];
  RELEASE(old);
}

static void find_shortcut(Pendants *pendants, Node node) {
  Node top = node;
  uint32_t steps = 0;
  for (Node parent; (parent = pendants_parent(pendants, top)) != NO_NODE; steps++) top = parent;
  pendants->shortcuts.at[node - pendants->first_hanging] = (Shortcut){node - top, steps};
}

/* Each time, their climbs get shorter; so a node has this done fewer than PENDANT_DEPTH times. */
static void find_shortcuts_below(Pendants *pendants, Node node) {
  find_shortcut(pendants, node);
  for (Node child = pendants->first_children.at[node]; child != NO_NODE;
       child = pendants->next_siblings.at[child])
    if (pendants_parent(pendants, child) == node) find_shortcuts_below(pendants, child);
}

void pendants_renumber(Pendants *pendants, const Node *order) {
  Nodes old = pendants->parents;
  const Node count = pendants->first_hanging = (Node)old.count;
  Node *number = NEW(Node, count);
  for (Node node = 0; node < count; node++) number[order[node]] = node;
  pendants->parents = (Nodes){0};
  EXTEND(pendants->parents, count, 0xff);
  EXTEND(pendants->first_children, count, 0xff);
  EXTEND(pendants->next_siblings, count, 0xff);
  for (Node node = count; node-- > 0;) {
    if (old.at[order[node]] == NO_NODE) continue;
    const Node parent = pendants->parents.at[node] = number[old.at[order[node]]];
    pendants->next_siblings.at[node] = pendants->first_children.at[parent];
    pendants->first_children.at[parent] = pendants->first_hanging = node;
  }
  EXTEND(pendants->shortcuts, (size_t)count - pendants->first_hanging + 1, 0);
  for (Node node = pendants->first_hanging; node < count; node++) find_shortcut(pendants, node);
  for (Direction way = 0; way < DIRECTIONS; way++) reorder_weights(&pendants->weights[way], order);
  release(number);
  RELEASE(old);
}

Weight pendants_weight(const Pendants *pendants, Node u, Node v) {
  if (!pendants->weights->count) return 1;
  return pendants_parent(pendants, u) == v ? pendants->weights[OUTWARD].at[u]
                                           : pendants->weights[INWARD].at[v];
}

void pendants_set(Pendants *pendants, Node u, Node v, Weight weight) {
  const Direction way = pendants_parent(pendants, u) == v ? OUTWARD : INWARD;
  const Node child = way == OUTWARD ? u : v;
  pendants->edge_count =
      pendants->edge_count + (pendants_weight(pendants, u, v) == NO_WEIGHT) - (weight == NO_WEIGHT);
  const Weight back = pendants->directed ? pendants_weight(pendants, v, u) : weight;
  if (pendants->weights->count) {
    pendants->weights[way].at[child] = weight;
    pendants->weights[opposite(way)].at[child] = back;
  }
  if (weight != NO_WEIGHT || back != NO_WEIGHT) return;
  pendants->parents.at[child] = NO_NODE;
  find_shortcuts_below(pendants, child);
}

void pendants_list_neighbours(Pendants *pendants, Node node, Nodes *neighbours) {
  if (node >= pendants->parents.count) return;
  for (Node *child = &pendants->first_children.at[node]; *child != NO_NODE;)
    if (pendants_parent(pendants, *child) == node) {
      PUSH(*neighbours, *child);
      child = &pendants->next_siblings.at[*child];
    } else {
      *child = pendants->next_siblings.at[*child];
    }
  if (pendants_parent(pendants, node) != NO_NODE)
    PUSH(*neighbours, pendants_parent(pendants, node));
}

Weight pendants_weigh_climb(const Pendants *pendants, Node node, Node ancestor,
                            Direction direction) {
  Weight sum = 0;
  for (; node != ancestor; node = pendants->parents.at[node])
    sum = weight_sum(sum, pendants->weights->count ? pendants->weights[direction].at[node] : 1);
  return sum;
}

static inline void climb(const Pendants *pendants, Node node, Climb *path) {
  path->steps = 0;
  path->nodes[0] = node;
  while ((node = pendants_parent(pendants, node)) != NO_NODE) path->nodes[++path->steps] = node;
}

void pendants_climb(const Pendants *pendants, Node x, Node y, Climb *from_x, Climb *from_y) {
  climb(pendants, x, from_x);
  climb(pendants, y, from_y);
  while (from_x->steps && from_y->steps &&
         from_x->nodes[from_x->steps - 1] == from_y->nodes[from_y->steps - 1]) {
    from_x->steps--;
    from_y->steps--;
  }
}
