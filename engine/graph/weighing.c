#include "engine/graph/weighing.h"

#include "engine/base/parallel.h"
#include "engine/base/table.h"
#include "engine/graph/building.h"

enum { SHORT_LIST = 32 };

typedef struct {
  Graph *graph;
  const Edge *edges;
  const Weight *weights;
  size_t count;
  atomic_size_t arcs;
} Weighing;

/* Neighbours are listed in the order of their first edges, so a node's next edge mostly has its
 * next slot. Only a long list that has repeated edges needs the table. */
typedef struct {
  Span nodes;
  uint32_t *slots_seen; /* by node of the span */
  Table slots;
} Finder;

static uint32_t slot_of(Finder *finder, const Graph *graph, Node node, Node head) {
  const Neighbours list = graph_list(graph, node);
  uint32_t *seen = &finder->slots_seen[node - finder->nodes.first], slot = 0;
  if (*seen < list.degree && list.heads[*seen] == head) return (*seen)++;
  if (*seen && list.heads[*seen - 1] == head) return *seen - 1;
  if (list.degree <= SHORT_LIST) {
    while (list.heads[slot] != head) slot++;
    return slot;
  }
  if (table_get(&finder->slots, pair_key(node, head)) == TABLE_ABSENT)
    for (; slot < list.degree; slot++)
      table_put(&finder->slots, pair_key(node, list.heads[slot]), slot);
  return table_get(&finder->slots, pair_key(node, head));
}

/* Returns whether the arc is new. */
static bool offer_weight(Finder *finder, Graph *graph, Node node, Node head, Direction direction,
                         Weight weight) {
  if (!span_holds(finder->nodes, node) || node == head) return false;
  Weight *least = graph_weights_toward(graph, node, direction) + slot_of(finder, graph, node, head);
  const bool is_new = *least == NO_WEIGHT;
  *least = MIN(*least, weight);
  return is_new;
}

static void weigh_lists(void *context, Span nodes) {
  Weighing *w = context;
  Finder finder = {.nodes = nodes, .slots_seen = NEW(uint32_t, nodes.end - nodes.first)};
  size_t arcs = 0;
  for (size_t i = 0; i < w->count; i++) {
    const Edge edge = w->edges[i];
    const Weight weight = w->weights ? w->weights[i] : 1;
    arcs += offer_weight(&finder, w->graph, edge.u, edge.v, OUTWARD, weight);
    offer_weight(&finder, w->graph, edge.v, edge.u, INWARD, weight);
  }
  release(finder.slots_seen);
  table_release(&finder.slots);
  w->arcs += arcs;
}

/* Arcs both ways have left most lists twice the blocks that they need, and weights would fill those
 * too. */
static void drop_spare_blocks(Graph *graph) {
  uint32_t count = 0;
  for (Node node = 0; node < graph->node_count; node++) {
    Adjacency *adjacency = &graph->adjacency.at[node];
    const uint32_t blocks = graph->block_counts.at[node] = blocks_for(adjacency->degree);
    memmove(graph->heads.at + (size_t)count * BLOCK_SLOTS, graph_neighbours(graph, node),
            (size_t)blocks * BLOCK_SLOTS * sizeof(Node));
    adjacency->block = count;
    count += blocks;
  }
  graph->heads.count = (size_t)count * BLOCK_SLOTS;
}

static Graph graph_from_open_arcs(Node node_count, const Edge *edges, const Weight *weights,
                                  size_t count, bool directed, uint32_t threads) {
  Graph graph = graph_from_edges(node_count, edges, count, communicator_self(threads));
  drop_spare_blocks(&graph);
  graph_add_weights(&graph, directed);
  Weighing weighing = {.graph = &graph, .edges = edges, .weights = weights, .count = count};
  parallel_spans(MIN(threads, MOST_EDGE_READERS), node_count, weigh_lists, &weighing);
  graph.edge_count = weighing.arcs;
  return graph;
}

Graph graph_from_arcs(Node node_count, const Edge *edges, const Weight *weights, size_t count,
                      bool directed, uint32_t threads) {
  size_t open = 0;
  while (weights && open < count && weights[open] != NO_WEIGHT) open++;
  if (!weights || open == count)
    return graph_from_open_arcs(node_count, edges, weights, count, directed, threads);
  Edge *open_edges = NEW(Edge, count);
  Weight *open_weights = NEW(Weight, count);
  open = 0;
  for (size_t i = 0; i < count; i++) {
    open_edges[open] = edges[i];
    open_weights[open] = weights[i];
    open += weights[i] != NO_WEIGHT;
  }
  const Graph graph =
      graph_from_open_arcs(node_count, open_edges, open_weights, open, directed, threads);
  release(open_edges);
  release(open_weights);
  return graph;
}

Weight graph_total_weight(const Graph *graph) {
  Weight total = 0;
  for (Node node = 0; node < graph->node_count; node++) {
    const Neighbours list = graph_list(graph, node);
    const Weight *weights = graph_weights(graph, node);
    for (uint32_t slot = 0; slot < list.degree; slot++)
      if (weights[slot] != NO_WEIGHT && (graph->directed || node < list.heads[slot]))
        total = weight_sum(total, weights[slot]);
  }
  return total > MAX_TOTAL_WEIGHT ? NO_WEIGHT : total;
}
