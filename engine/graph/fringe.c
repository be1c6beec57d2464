#include "engine/graph/fringe.h"

#include "engine/base/parallel.h"

static void keep_weights(Fringe *fringe, const Graph *graph, Node node, uint32_t slot) {
  for (Direction way = 0; graph->weighted && way < DIRECTIONS; way++) {
    const Weight weight = graph_weights_toward(graph, node, way)[slot];
    fringe->weights[way].at[node] = weight;
    fringe->edge_count += graph->directed && weight != NO_WEIGHT;
  }
  fringe->edge_count += !graph->directed;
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

Fringe fringe_peel(Graph *graph, uint32_t threads) {
  Fringe fringe = {.directed = graph->directed};
  for (Direction way = 0; graph->weighted && way < DIRECTIONS; way++)
    EXTEND(fringe.weights[way], graph->node_count, 0);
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
  for (size_t next = 0, round = 1; round < FRINGE_DEPTH; round++)
    for (const size_t end = leaves.count; next < end; next++) {
      lists_fetch_ahead(graph_lists(graph), leaves.at, leaves.count, next);
      const Node leaf = leaves.at[next], *parent = graph_neighbours(graph, leaf);
      if (!degrees[leaf]) continue; /* the last node of a component that was a tree */
      while (parents.at[*parent] != NO_NODE) parent++;
      parents.at[leaf] = *parent;
      keep_weights(&fringe, graph, leaf, (uint32_t)(parent - graph_neighbours(graph, leaf)));
      leaves.at[leaves.count] = *parent;
      leaves.count += --degrees[*parent] == 1;
    }
  parallel_spans(threads, graph->node_count, drop_hanging_arcs,
                 &(Peeled){graph, parents.at, degrees});
  release(degrees);
  RELEASE(leaves);
  graph->edge_count -= fringe.edge_count;
  fringe.parents = parents;
  return fringe;
}

static void reorder_weights(Weights *weights, const Node *order) {
  Weights old = *weights;
  *weights = (Weights){0};
  RESIZE(*weights, old.count);
  for (size_t node = 0; node < old.count; node++) weights->at[node] = old.at[order[node]];
  RELEASE(old);
}

static void find_perch(Fringe *fringe, Node node) {
  Node top = node;
  uint32_t steps = 0;
  for (Node parent; (parent = fringe_parent(fringe, top)) != NO_NODE; steps++) top = parent;
  fringe->perches.at[node - fringe->first_hanging] = (Perch){node - top, steps};
}

/* Each time, their climbs get shorter; so a node has this done fewer than FRINGE_DEPTH times. */
static void find_perches_below(Fringe *fringe, Node node) {
  find_perch(fringe, node);
  for (Node child = fringe->first_children.at[node]; child != NO_NODE;
       child = fringe->next_siblings.at[child])
    if (fringe_parent(fringe, child) == node) find_perches_below(fringe, child);
}

void fringe_renumber(Fringe *fringe, const Node *order) {
  Nodes old = fringe->parents;
  const Node count = fringe->first_hanging = (Node)old.count;
  Node *number = NEW(Node, count);
  for (Node node = 0; node < count; node++) number[order[node]] = node;
  fringe->parents = (Nodes){0};
  EXTEND(fringe->parents, count, 0xff);
  EXTEND(fringe->first_children, count, 0xff);
  EXTEND(fringe->next_siblings, count, 0xff);
  for (Node node = count; node-- > 0;) {
    if (old.at[order[node]] == NO_NODE) continue;
    const Node parent = fringe->parents.at[node] = number[old.at[order[node]]];
    fringe->next_siblings.at[node] = fringe->first_children.at[parent];
    fringe->first_children.at[parent] = fringe->first_hanging = node;
  }
  EXTEND(fringe->perches, (size_t)count - fringe->first_hanging + 1, 0);
  for (Node node = fringe->first_hanging; node < count; node++) find_perch(fringe, node);
  for (Direction way = 0; way < DIRECTIONS; way++) reorder_weights(&fringe->weights[way], order);
  release(number);
  RELEASE(old);
}

void fringe_release(Fringe *fringe) {
  RELEASE(fringe->parents);
  RELEASE(fringe->first_children);
  RELEASE(fringe->next_siblings);
  RELEASE(fringe->perches);
  for (Direction way = 0; way < DIRECTIONS; way++) RELEASE(fringe->weights[way]);
}

Weight fringe_weight(const Fringe *fringe, Node u, Node v) {
  if (!fringe->weights->count) return 1;
  return fringe_parent(fringe, u) == v ? fringe->weights[OUTWARD].at[u]
                                       : fringe->weights[INWARD].at[v];
}

void fringe_set(Fringe *fringe, Node u, Node v, Weight weight) {
  const Direction way = fringe_parent(fringe, u) == v ? OUTWARD : INWARD;
  const Node child = way == OUTWARD ? u : v;
  fringe->edge_count =
      fringe->edge_count + (fringe_weight(fringe, u, v) == NO_WEIGHT) - (weight == NO_WEIGHT);
  const Weight back = fringe->directed ? fringe_weight(fringe, v, u) : weight;
  if (fringe->weights->count) {
    fringe->weights[way].at[child] = weight;
    fringe->weights[opposite(way)].at[child] = back;
  }
  if (weight != NO_WEIGHT || back != NO_WEIGHT) return;
  fringe->parents.at[child] = NO_NODE;
  find_perches_below(fringe, child);
}

void fringe_list_neighbours(Fringe *fringe, Node node, Nodes *neighbours) {
  if (node >= fringe->parents.count) return;
  for (Node *child = &fringe->first_children.at[node]; *child != NO_NODE;)
    if (fringe_parent(fringe, *child) == node) {
      PUSH(*neighbours, *child);
      child = &fringe->next_siblings.at[*child];
    } else {
      *child = fringe->next_siblings.at[*child];
    }
  if (fringe_parent(fringe, node) != NO_NODE) PUSH(*neighbours, fringe_parent(fringe, node));
}

Weight fringe_weigh_climb(const Fringe *fringe, Node node, Node ancestor, Direction direction) {
  Weight sum = 0;
  for (; node != ancestor; node = fringe->parents.at[node])
    sum = weight_sum(sum, fringe->weights->count ? fringe->weights[direction].at[node] : 1);
  return sum;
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
