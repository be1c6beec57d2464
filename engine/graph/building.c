#include "engine/graph/building.h"

#include "engine/base/radix.h"
#include "engine/base/table.h"

enum { SHORT_LIST = 24, HUBLESS_DEGREE = 32 /* road networks and meshes stay within it */ };

typedef struct {
  Graph *graph;
  const Edge *edges;
  size_t edge_count;
  const Graph *original;
  const Node *order;
  Node *number;
  bool has_hubs;
  atomic_size_t arcs;
} Building;

static Graph graph_of_size(Node node_count) {
  Graph graph = {.node_count = node_count};
  RESIZE(graph.adjacency, node_count);
  RESIZE(graph.block_counts, node_count);
  return graph;
}

typedef struct {
  Span slots;
  uint32_t greatest_degree;
} Layout;

/* Gives each of the member's own nodes the blocks for its degree. Their slots are left to be
 * filled. */
static Layout lay_out(Graph *graph, Communicator communicator) {
  const Span own = communicator_part(communicator, graph->node_count);
  Adjacency *adjacency = graph->adjacency.at;
  size_t count = 0;
  uint32_t most = 0;
  for (size_t node = own.first; node < own.end; node++) {
    const uint32_t degree = adjacency[node].degree;
    adjacency[node].block = (uint32_t)count;
    count += graph->block_counts.at[node] = blocks_for(degree);
    most = MAX(most, degree);
  }
  const GatheredCounts blocks = all_gather_counts(communicator, count);
  if (blocks.total > UINT32_MAX) fail(STATUS_RESOURCES, "the graph has too many edges");
  for (size_t node = own.first; blocks.own.first && node < own.end; node++)
    adjacency[node].block += (uint32_t)blocks.own.first;
  ALL_GATHER(communicator, graph->block_counts.at, own);
  RESIZE(graph->heads, blocks.total * BLOCK_SLOTS);
  return (Layout){{blocks.own.first * BLOCK_SLOTS, blocks.own.end * BLOCK_SLOTS}, most};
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

/* Whether a padded list surely has no repeat and no loop: it has one block, or rises as a sorted
 * file's lists do. */
static inline bool is_plain(const Node *heads, uint32_t degree, Node node) {
  uint32_t others = 0, faults = 0;
  if (degree <= BLOCK_SLOTS) {
    for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
      others += heads[slot] != node;
      for (size_t earlier = 0; earlier < slot; earlier++)
        faults |= (heads[earlier] == heads[slot]) & (slot < degree);
    }
    return others == degree && !faults;
  }
  int64_t last = -1;
  for (size_t block = 0; block < degree; block += BLOCK_SLOTS)
    for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
      const Node head = heads[block + slot];
      others += (head != node) & (head > last);
      last = head;
    }
  return others == degree;
}

/* `seen` has a bit for each node, all clear, and is needed only for long lists. */
static uint32_t drop_repeats(Node *heads, uint32_t degree, Node node, uint64_t *seen) {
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
  for (Node node = (Node)nodes.first; node < nodes.end; node++) {
    Node *last = heads + graph_first_slot(graph, node) +
                 (size_t)(graph->block_counts.at[node] - 1) * BLOCK_SLOTS;
    for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) last[slot] = node;
    adjacency[node].degree = 0;
  }
  for (size_t i = 0; i < b->edge_count; i++) {
    const Edge *edge = &b->edges[i];
    if (span_holds(nodes, edge->u))
      heads[graph_first_slot(graph, edge->u) + adjacency[edge->u].degree++] = edge->v;
    if (span_holds(nodes, edge->v))
      heads[graph_first_slot(graph, edge->v) + adjacency[edge->v].degree++] = edge->u;
  }
  uint64_t *seen = allocate_sparse(graph->node_count / 64 + 1, sizeof *seen), arcs = 0;
  for (Node node = (Node)nodes.first; node < nodes.end; node++) {
    Node *list = heads + graph_first_slot(graph, node);
    if (!is_plain(list, adjacency[node].degree, node)) {
      adjacency[node].degree = drop_repeats(list, adjacency[node].degree, node, seen);
      pad(graph, node);
    }
    arcs += adjacency[node].degree;
  }
  release(seen);
  b->arcs += arcs;
}

Graph graph_from_edges(Node node_count, const Edge *edges, size_t count,
                       Communicator communicator) {
  Graph graph = graph_of_size(node_count);
  Building building = {.graph = &graph, .edges = edges, .edge_count = count};
  const uint32_t threads = MIN(communicator.threads, MOST_EDGE_READERS);
  const Span own = communicator_part(communicator, node_count);
  parallel_within(threads, own, count_degrees, &building);
  const Layout layout = lay_out(&graph, communicator);
  parallel_within(threads, own, fill_lists, &building);
  ALL_GATHER(communicator, graph.adjacency.at, own);
  ALL_GATHER(communicator, graph.heads.at, layout.slots);
  graph.edge_count = all_gather_counts(communicator, building.arcs).total / 2;
  return graph;
}

static void take_numbers(void *context, Span nodes) {
  const Building *b = context;
  for (size_t node = nodes.first; node < nodes.end; node++) b->number[b->order[node]] = (Node)node;
}

static void take_degrees(void *context, Span nodes) {
  const Building *b = context;
  for (size_t node = nodes.first; node < nodes.end; node++)
    b->graph->adjacency.at[node].degree = graph_degree(b->original, b->order[node]);
}

/* A list with no hub in it is left as it is. */
static void put_hubs_first(const Graph *graph, Node node, Words *keys) {
  enum { PLAIN_DEGREE = 16 };
  const Adjacency *adjacency = graph->adjacency.at;
  const uint32_t degree = adjacency[node].degree;
  Node *heads = graph->heads.at + graph_first_slot(graph, node);
  uint32_t most = 0;
  for (uint32_t slot = 0; slot < degree; slot++) most = MAX(most, adjacency[heads[slot]].degree);
  if (most <= PLAIN_DEGREE) return;
  RESERVE(*keys, 2 * (size_t)degree);
  for (uint32_t slot = 0; slot < degree; slot++)
    keys->at[slot] = pair_key(~adjacency[heads[slot]].degree, heads[slot]);
  const uint64_t *sorted = radix_sorted(keys->at, keys->at + degree, degree);
  for (uint32_t slot = 0; slot < degree; slot++) heads[slot] = (Node)sorted[slot];
}

/* Padding is renumbered like any head. */
static void copy_lists(void *context, Span nodes) {
  const Building *b = context;
  const GraphLists lists = graph_lists(b->original);
  const Node *number = b->number;
  Words keys = {0};
  for (size_t node = nodes.first; node < nodes.end; node++) {
    lists_fetch_ahead(lists, b->order, nodes.end, node);
    const Neighbours list = lists_at(lists, b->order[node]);
    Node *heads = b->graph->heads.at + graph_first_slot(b->graph, (Node)node);
    for (size_t block = 0; block < list_slots(list); block += BLOCK_SLOTS)
      for (size_t slot = 0; slot < BLOCK_SLOTS; slot++)
        heads[block + slot] = number[list.heads[block + slot]];
    for (Direction way = 0; way < graph_directions(b->graph); way++)
      memcpy(graph_weights_toward(b->graph, (Node)node, way),
             graph_weights_toward(b->original, b->order[node], way), list.degree * sizeof(Weight));
    if (b->has_hubs) put_hubs_first(b->graph, (Node)node, &keys);
  }
  RELEASE(keys);
}

Graph graph_renumbered(const Graph *graph, const Node *order, Communicator communicator) {
  Graph result = graph_of_size(graph->node_count);
  Building building = {
      .graph = &result, .original = graph, .order = order, .number = NEW(Node, graph->node_count)};
  result.edge_count = graph->edge_count;
  const Span own = communicator_part(communicator, graph->node_count);
  parallel_spans(communicator.threads, graph->node_count, take_numbers, &building);
  parallel_within(communicator.threads, own, take_degrees, &building);
  const Layout layout = lay_out(&result, communicator);
  ALL_GATHER(communicator, result.adjacency.at, own);
  building.has_hubs =
      all_gather_counts(communicator, layout.greatest_degree > HUBLESS_DEGREE).total &&
      !graph->weighted;
  if (graph->weighted) graph_add_weights(&result, graph->directed);
  parallel_within(communicator.threads, own, copy_lists, &building);
  ALL_GATHER(communicator, result.heads.at, layout.slots);
  for (Direction way = 0; way < graph_directions(graph); way++)
    ALL_GATHER(communicator, result.weights[way].at, layout.slots);
  release(building.number);
  return result;
}
