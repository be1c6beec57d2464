#include "engine/graph/graph.h"

/* Gives a list fresh blocks at the end of the arrays, all padding. */
static void assign_padded_blocks(Graph *graph, Node list, uint32_t blocks, Node padding) {
  const size_t first = graph->heads.count, end = first + (size_t)blocks * BLOCK_SLOTS;
  if (end / BLOCK_SLOTS > UINT32_MAX) fail(STATUS_RESOURCES, "the graph has too many edges");
  RESIZE(graph->heads, end);
  for (uint32_t way = 0; way < graph_directions(graph); way++)
    EXTEND(graph->weights[way], end, 0xff);
  for (size_t slot = first; slot < end; slot++) graph->heads.at[slot] = padding;
  graph->adjacency.at[list].block = (uint32_t)(first / BLOCK_SLOTS);
  graph->block_counts.at[list] = blocks;
}

static void assign_blocks(Graph *graph, Node node, uint32_t blocks) {
  assign_padded_blocks(graph, node, blocks, node);
}

static void set_node_count(Graph *graph, Node node_count) {
  EXTEND(graph->adjacency, node_count, 0);
  EXTEND(graph->block_counts, node_count, 0);
  graph->node_count = node_count;
}

void graph_grow(Graph *graph, Node node_count) {
  const Node first = graph->node_count;
  if (node_count <= first) return;
  set_node_count(graph, node_count);
  for (Node node = first; node < node_count; node++) assign_blocks(graph, node, 1);
}

Graph graph_without_edges(Node node_count, bool weighted) {
  Graph graph = {.weighted = weighted};
  graph_grow(&graph, node_count);
  return graph;
}

void graph_assign(Graph *copy, const Graph *graph) {
  copy->node_count = graph->node_count;
  copy->edge_count = graph->edge_count;
  copy->weighted = graph->weighted;
  copy->directed = graph->directed;
  copy->adjacency.count = copy->block_counts.count = copy->heads.count = 0;
  APPEND(copy->adjacency, graph->adjacency.at, graph->adjacency.count);
  APPEND(copy->block_counts, graph->block_counts.at, graph->block_counts.count);
  APPEND(copy->heads, graph->heads.at, graph->heads.count);
  for (uint32_t way = 0; way < graph_directions(graph); way++) {
    copy->weights[way].count = 0;
    APPEND(copy->weights[way], graph->weights[way].at, graph->weights[way].count);
  }
}

Graph graph_copy(const Graph *graph) {
  Graph copy = {0};
  graph_assign(&copy, graph);
  return copy;
}

void graph_patch_node(Graph *graph, Node node, uint32_t most, Graph *patch) {
  const Node list = (Node)(patch->heads.count / BLOCK_SLOTS);
  const uint32_t degree = graph_degree(graph, node);
  set_node_count(patch, list + 1);
  assign_padded_blocks(patch, list, blocks_for(most), node);
  patch->adjacency.at[list].degree = degree;
  memcpy(patch->heads.at + graph_first_slot(patch, list), graph_neighbours(graph, node),
         degree * sizeof(Node));
  for (Direction way = 0; way < graph_directions(graph); way++)
    memcpy(graph_weights_toward(patch, list, way), graph_weights_toward(graph, node, way),
           degree * sizeof(Weight));
  graph->adjacency.at[node] = (Adjacency){list, PATCHED + most};
}

void graph_add_weights(Graph *graph, bool directed) {
  graph->weighted = true;
  graph->directed = directed;
  for (uint32_t way = 0; way < graph_directions(graph); way++)
    EXTEND(graph->weights[way], graph->heads.count, 0xff);
}

void graph_release(Graph *graph) {
  RELEASE(graph->adjacency);
  RELEASE(graph->block_counts);
  RELEASE(graph->heads);
  for (Direction way = 0; way < DIRECTIONS; way++) RELEASE(graph->weights[way]);
}

static void move_arc(Graph *graph, size_t to, size_t from) {
  graph->heads.at[to] = graph->heads.at[from];
  for (uint32_t way = 0; way < graph_directions(graph); way++)
    graph->weights[way].at[to] = graph->weights[way].at[from];
}

static void reset_slot(Graph *graph, size_t slot, Node head) {
  graph->heads.at[slot] = head;
  for (uint32_t way = 0; way < graph_directions(graph); way++)
    graph->weights[way].at[slot] = NO_WEIGHT;
}

void graph_insert_arc(Graph *graph, Node tail, uint32_t slot, Node head) {
  Node list = tail;
  Graph *keeper = graph_keeper(graph, &list);
  const uint32_t degree = keeper->adjacency.at[list].degree;
  assert(slot <= degree && head != tail && head < graph->node_count);
  size_t first = graph_first_slot(keeper, list);
  if (degree && degree % BLOCK_SLOTS == 0 &&
      degree / BLOCK_SLOTS == keeper->block_counts.at[list]) {
    const size_t old_first = first;
    assign_padded_blocks(keeper, list, 2 * keeper->block_counts.at[list], tail);
    first = graph_first_slot(keeper, list);
    for (uint32_t i = 0; i < degree; i++) move_arc(keeper, first + i, old_first + i);
  }
  move_arc(keeper, first + degree, first + slot);
  reset_slot(keeper, first + slot, head);
  keeper->adjacency.at[list].degree++;
}

void graph_remove_arc(Graph *graph, Node tail, uint32_t slot) {
  Node list = tail;
  Graph *keeper = graph_keeper(graph, &list);
  assert(slot < keeper->adjacency.at[list].degree);
  const size_t first = graph_first_slot(keeper, list);
  const size_t last = first + --keeper->adjacency.at[list].degree;
  move_arc(keeper, first + slot, last);
  reset_slot(keeper, last, tail);
}
