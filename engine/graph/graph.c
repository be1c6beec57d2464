#include "engine/graph/graph.h"

static uint32_t blocks_for(size_t degree) {
  return (uint32_t)(degree ? (degree + BLOCK_SLOTS - 1) / BLOCK_SLOTS : 1);
}

/* Gives the node fresh blocks at the end of the arrays, all padding. */
static Node *assign_blocks(Graph *graph, Node node, uint32_t blocks) {
  const size_t first = graph->heads.count, end = first + (size_t)blocks * BLOCK_SLOTS;
  if (end / BLOCK_SLOTS > UINT32_MAX) fail(STATUS_RESOURCES, "the graph has too many edges");
  RESIZE(graph->heads, end);
  if (graph->weighted) EXTEND(graph->weights, end, 0);
  for (size_t slot = first; slot < end; slot++) graph->heads.at[slot] = node;
  graph->adjacency.at[node].block = (uint32_t)(first / BLOCK_SLOTS);
  graph->block_counts.at[node] = blocks;
  return graph->heads.at + first;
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

static void drop_repeats(Graph *graph) {
  Node *seen_from = memset(NEW(Node, graph->node_count), 0xff, graph->node_count * sizeof(Node));
  uint64_t arcs = 0;
  for (Node node = 0; node < graph->node_count; node++) {
    Node *heads = graph->heads.at + graph_first_slot(graph, node);
    uint32_t kept = 0;
    seen_from[node] = node;
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      const Node head = heads[slot];
      heads[slot] = node;
      if (seen_from[head] != node) heads[kept++] = head;
      seen_from[head] = node;
    }
    graph->adjacency.at[node].degree = kept;
    arcs += kept;
  }
  graph->edge_count = arcs / 2;
  release(seen_from);
}

Graph graph_from_edges(Node node_count, const Edge *edges, size_t count) {
  Graph graph = {0};
  set_node_count(&graph, node_count);
  Adjacency *adjacency = graph.adjacency.at;
  for (size_t i = 0; i < count; i++) {
    if (edges[i].u == edges[i].v) continue;
    adjacency[edges[i].u].degree++;
    adjacency[edges[i].v].degree++;
  }
  size_t blocks = 0;
  for (Node node = 0; node < node_count; node++) blocks += blocks_for(adjacency[node].degree);
  RESERVE(graph.heads, blocks * BLOCK_SLOTS);
  for (Node node = 0; node < node_count; node++) {
    assign_blocks(&graph, node, blocks_for(adjacency[node].degree));
    adjacency[node].degree = 0;
  }
  for (size_t i = 0; i < count; i++) {
    const Node u = edges[i].u, v = edges[i].v;
    if (u == v) continue;
    graph.heads.at[graph_first_slot(&graph, u) + adjacency[u].degree++] = v;
    graph.heads.at[graph_first_slot(&graph, v) + adjacency[v].degree++] = u;
  }
  drop_repeats(&graph);
  return graph;
}

Graph graph_copy(const Graph *graph) {
  Graph copy = {.node_count = graph->node_count,
                .edge_count = graph->edge_count,
                .weighted = graph->weighted};
  APPEND(copy.adjacency, graph->adjacency.at, graph->adjacency.count);
  APPEND(copy.block_counts, graph->block_counts.at, graph->block_counts.count);
  APPEND(copy.heads, graph->heads.at, graph->heads.count);
  APPEND(copy.weights, graph->weights.at, graph->weights.count);
  return copy;
}

/* A counting sort; degrees beyond the last class count as equal. */
static Node *by_falling_degree(const Graph *graph) {
  enum { CLASSES = 1 << 12 };
  size_t starts[CLASSES + 1] = {0};
  for (Node node = 0; node < graph->node_count; node++)
    starts[CLASSES - MIN(graph_degree(graph, node), CLASSES - 1)]++;
  for (size_t i = 1; i <= CLASSES; i++) starts[i] += starts[i - 1];
  Node *sorted = NEW(Node, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++)
    sorted[starts[CLASSES - 1 - MIN(graph_degree(graph, node), CLASSES - 1)]++] = node;
  return sorted;
}

Graph graph_renumbered(const Graph *graph, const Node *order) {
  Graph result = {.edge_count = graph->edge_count};
  set_node_count(&result, graph->node_count);
  RESERVE(result.heads, graph->heads.count);
  Node *number = NEW(Node, graph->node_count), *tails = by_falling_degree(graph);
  for (Node node = 0; node < graph->node_count; node++) {
    number[order[node]] = node;
    assign_blocks(&result, node, blocks_for(graph_degree(graph, order[node])));
  }
  for (Node i = 0; i < graph->node_count; i++) {
    const Node *heads = graph_neighbours(graph, tails[i]);
    for (uint32_t slot = 0; slot < graph_degree(graph, tails[i]); slot++) {
      const Node head = number[heads[slot]];
      result.heads.at[graph_first_slot(&result, head) + result.adjacency.at[head].degree++] =
          number[tails[i]];
    }
  }
  release(number);
  release(tails);
  return result;
}

void graph_release(Graph *graph) {
  RELEASE(graph->adjacency);
  RELEASE(graph->block_counts);
  RELEASE(graph->heads);
  RELEASE(graph->weights);
}

static void move_arc(Graph *graph, size_t to, size_t from) {
  graph->heads.at[to] = graph->heads.at[from];
  if (graph->weighted) graph->weights.at[to] = graph->weights.at[from];
}

void graph_insert_arc(Graph *graph, Node tail, uint32_t slot, Node head, Weight weight) {
  const uint32_t degree = graph_degree(graph, tail), blocks = graph->block_counts.at[tail];
  size_t first = graph_first_slot(graph, tail);
  if (degree == (size_t)blocks * BLOCK_SLOTS) {
    const size_t old_first = first;
    assign_blocks(graph, tail, 2 * blocks);
    first = graph_first_slot(graph, tail);
    for (uint32_t i = 0; i < degree; i++) move_arc(graph, first + i, old_first + i);
  }
  move_arc(graph, first + degree, first + slot);
  graph->heads.at[first + slot] = head;
  if (graph->weighted) graph->weights.at[first + slot] = weight;
  graph->adjacency.at[tail].degree++;
}

void graph_remove_arc(Graph *graph, Node tail, uint32_t slot) {
  const size_t first = graph_first_slot(graph, tail);
  const size_t last = first + --graph->adjacency.at[tail].degree;
  move_arc(graph, first + slot, last);
  graph->heads.at[last] = tail;
}
