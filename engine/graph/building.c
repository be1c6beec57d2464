#include "engine/graph/building.h"

#include "engine/base/parallel.h"
#include "engine/base/radix.h"
#include "engine/base/table.h"

enum { SHORT_LIST = 24 };

typedef struct {
  Graph *graph;
  const Edge *edges;
  size_t edge_count;
  const Graph *original;
  const Node *order;
  Node *number;
  atomic_size_t arcs;
} Building;

static Graph graph_of_size(Node node_count) {
  Graph graph = {.node_count = node_count};
  RESIZE(graph.adjacency, node_count);
  RESIZE(graph.block_counts, node_count);
  return graph;
}

/* Gives each node the blocks for its degree. Their slots are left to be filled. */
static void lay_out(Graph *graph) {
  uint64_t blocks = 0;
  for (Node node = 0; node < graph->node_count; node++) {
    graph->adjacency.at[node].block = (uint32_t)blocks;
    blocks += graph->block_counts.at[node] = blocks_for(graph->adjacency.at[node].degree);
  }
  if (blocks > UINT32_MAX) fail(STATUS_RESOURCES, "the graph has too many edges");
  RESIZE(graph->heads, blocks * BLOCK_SLOTS);
}

static void pad(Graph *graph, Node node) {
  Node *heads = graph->heads.at + graph_first_slot(graph, node);
  const size_t slots = (size_t)graph->block_counts.at[node] * BLOCK_SLOTS;
  for (size_t slot = graph->adjacency.at[node].degree; slot < slots; slot++) heads[slot] = node;
}

static void count_degrees(void *context, Span nodes) {
  const Building *b = context;
  Adjacency *adjacency = b->graph->adjacency.at;
  for (size_t node = nodes.first; node < nodes.end; node++) adjacency[node].degree = 0;
  for (size_t i = 0; i < b->edge_count; i++) {
    const Edge *edge = &b->edges[i];
    if (span_holds(nodes, edge->u)) adjacency[edge->u].degree++;
    if (span_holds(nodes, edge->v)) adjacency[edge->v].degree++;
  }
}

static bool is_among(const Node *nodes, uint32_t count, Node node) {
  bool found = false;
  for (uint32_t i = 0; i < count; i++) found |= nodes[i] == node;
  return found;
}

/* As a sorted file's lists do. */
static bool rises_without(const Node *nodes, uint32_t count, Node node) {
  uint32_t i = 0;
  while (i < count && nodes[i] != node && (!i || nodes[i - 1] < nodes[i])) i++;
  return i == count;
}

/* `seen` has a bit for each node, all clear, and is needed only for long lists. */
static uint32_t drop_repeats(Node *heads, uint32_t degree, Node node, uint64_t *seen) {
  if (rises_without(heads, degree, node)) return degree;
  uint32_t kept = 0;
  for (uint32_t slot = 0; slot < degree; slot++) {
    const Node head = heads[slot];
    const bool repeats =
        degree <= SHORT_LIST ? is_among(heads, kept, head) : seen[head / 64] >> head % 64 & 1;
    heads[kept] = head;
    kept += !repeats && head != node;
    if (degree > SHORT_LIST && head != node) seen[head / 64] |= UINT64_C(1) << head % 64;
  }
  for (uint32_t slot = 0; degree > SHORT_LIST && slot < kept; slot++) seen[heads[slot] / 64] = 0;
  return kept;
}

static void fill_lists(void *context, Span nodes) {
  Building *b = context;
  Graph *graph = b->graph;
  Adjacency *adjacency = graph->adjacency.at;
  Node *heads = graph->heads.at;
  for (size_t node = nodes.first; node < nodes.end; node++) adjacency[node].degree = 0;
  for (size_t i = 0; i < b->edge_count; i++) {
    const Edge *edge = &b->edges[i];
    if (span_holds(nodes, edge->u))
      heads[graph_first_slot(graph, edge->u) + adjacency[edge->u].degree++] = edge->v;
    if (span_holds(nodes, edge->v))
      heads[graph_first_slot(graph, edge->v) + adjacency[edge->v].degree++] = edge->u;
  }
  uint64_t *seen = allocate_sparse(graph->node_count / 64 + 1, sizeof *seen), arcs = 0;
  for (Node node = (Node)nodes.first; node < nodes.end; node++) {
    arcs += adjacency[node].degree =
        drop_repeats(heads + graph_first_slot(graph, node), adjacency[node].degree, node, seen);
    pad(graph, node);
  }
  release(seen);
  b->arcs += arcs;
}

Graph graph_from_edges(Node node_count, const Edge *edges, size_t count, uint32_t threads) {
  Graph graph = graph_of_size(node_count);
  Building building = {.graph = &graph, .edges = edges, .edge_count = count};
  threads = MIN(threads, MOST_EDGE_READERS);
  parallel_spans(threads, node_count, count_degrees, &building);
  lay_out(&graph);
  parallel_spans(threads, node_count, fill_lists, &building);
  graph.edge_count = building.arcs / 2;
  return graph;
}

static void take_degrees(void *context, Span nodes) {
  const Building *b = context;
  for (size_t node = nodes.first; node < nodes.end; node++) {
    b->number[b->order[node]] = (Node)node;
    b->graph->adjacency.at[node].degree = graph_degree(b->original, b->order[node]);
  }
}

/* A list with no hub in it is left as it is, as most of a road network or mesh are. */
static void copy_lists(void *context, Span nodes) {
  enum { PLAIN_DEGREE = 16 };
  const Building *b = context;
  const Adjacency *adjacency = b->graph->adjacency.at;
  Words keys = {0};
  for (size_t node = nodes.first; node < nodes.end; node++) {
    lists_fetch_ahead(graph_lists(b->original), b->order, nodes.end, node);
    const Neighbours list = graph_list(b->original, b->order[node]);
    Node *heads = b->graph->heads.at + graph_first_slot(b->graph, (Node)node);
    uint32_t most = 0;
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      heads[slot] = b->number[list.heads[slot]];
      most = MAX(most, adjacency[heads[slot]].degree);
    }
    pad(b->graph, (Node)node);
    for (Direction way = 0; way < graph_directions(b->graph); way++)
      memcpy(graph_weights_toward(b->graph, (Node)node, way),
             graph_weights_toward(b->original, b->order[node], way), list.degree * sizeof(Weight));
    if (most <= PLAIN_DEGREE || b->graph->weighted) continue;
    RESERVE(keys, 2 * (size_t)list.degree);
    for (uint32_t slot = 0; slot < list.degree; slot++)
      keys.at[slot] = pair_key(~adjacency[heads[slot]].degree, heads[slot]);
    const uint64_t *sorted = radix_sorted(keys.at, keys.at + list.degree, list.degree);
    for (uint32_t slot = 0; slot < list.degree; slot++) heads[slot] = (Node)sorted[slot];
  }
  RELEASE(keys);
}

Graph graph_renumbered(const Graph *graph, const Node *order, uint32_t threads) {
  Graph result = graph_of_size(graph->node_count);
  Building building = {
      .graph = &result, .original = graph, .order = order, .number = NEW(Node, graph->node_count)};
  result.edge_count = graph->edge_count;
  parallel_spans(threads, graph->node_count, take_degrees, &building);
  lay_out(&result);
  if (graph->weighted) graph_add_weights(&result, graph->directed);
  parallel_spans(threads, graph->node_count, copy_lists, &building);
  release(building.number);
  return result;
}
