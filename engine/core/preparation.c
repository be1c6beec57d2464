#include "engine/core/preparation.h"

#include "engine/core/elimination.h"
#include "engine/core/piece.h"
#include "engine/graph/building.h"
#include "engine/graph/ordering.h"
#include "engine/graph/weighing.h"

/* Until the core is put in order, its nodes keep the order that they had. */
typedef struct {
  const Graph *graph;
  Elimination elimination;
  Node *numbers; /* by former number */
  Nodes order;
  Core core;
  Edges arcs; /* of the core's graph */
  Weights weights;
} Contraction;

/* A piece's nodes are in the order of their elimination. */
static void number_nodes(Contraction *c) {
  const Node count = c->graph->node_count;
  const EliminationStep *steps = c->elimination.steps.at;
  const size_t step_count = c->elimination.steps.count;
  RESIZE(c->order, (size_t)count + 1);
  Node next = 0;
  for (Node node = 0; node < count; node++) {
    c->order.at[c->numbers[node] = next] = node;
    next += c->elimination.step_of.at[node] == NOT_ELIMINATED;
  }
  c->order.count = count;
  c->core.first_removed = next;
  Node *ends = NEW(Node, step_count);
  for (size_t i = 0; i < step_count; i++)
    if (steps[i].joined == i) ends[i] = next += steps[i].node_count;
  for (size_t i = step_count; i-- > 0;)
    c->order.at[c->numbers[steps[i].node] = --ends[steps[i].joined]] = steps[i].node;
  release(ends);
}

/* Each edge is listed at its first node to go. */
static void add_edges(Contraction *c, const Piece *piece, Node node) {
  const Graph *graph = c->graph;
  const Node former = c->order.at[node];
  lists_fetch_ahead(graph_lists(graph), c->order.at, c->order.count, node);
  const Neighbours list = graph_list(graph, former);
  const uint32_t u = piece_vertex(piece, node);
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const uint32_t v = piece_vertex(piece, c->numbers[list.heads[slot]]);
    if (v >= piece->exit_count && v < u) continue;
    PUSH(c->core.edges, (PieceEdge){(uint8_t)u, (uint8_t)v});
    PUSH(c->core.weights, graph_weight(graph, former, slot));
    if (graph->directed) PUSH(c->core.weights, graph_weights_toward(graph, former, INWARD)[slot]);
  }
}

static void add_arc(Contraction *c, Node u, Node v, Weight weight) {
  if (weight == NO_WEIGHT) return;
  PUSH(c->arcs, (Edge){u, v});
  if (c->graph->weighted) PUSH(c->weights, weight);
}

static void add_piece(Contraction *c, const EliminationStep *last) {
  Piece piece = {.first_node = c->numbers[last->node] + 1 - last->node_count,
                 .node_count = last->node_count,
                 .exit_count = last->exit_count,
                 .first_edge = (uint32_t)c->core.edges.count};
  for (uint32_t i = 0; i < piece.exit_count; i++) piece.exits[i] = c->numbers[last->exits[i]];
  for (Node i = 0; i < piece.node_count; i++) add_edges(c, &piece, piece.first_node + i);
  const PieceId id = core_add_piece(&c->core, piece);
  const Piece *added = &c->core.pieces.at[id];
  piece_find_exits(&c->core, added);
  for (uint32_t from = 0; from < piece.exit_count; from++)
    for (uint32_t to = c->core.directed ? 0 : from; to < piece.exit_count; to++)
      if (from != to)
        add_arc(c, piece.exits[from], piece.exits[to], piece_shortcut(&c->core, added, from, to));
}

static void add_pieces(Contraction *c) {
  Core *core = &c->core;
  const EliminationStep *steps = c->elimination.steps.at;
  const size_t count = c->elimination.steps.count;
  size_t pieces = 0, exits = 1;
  for (size_t i = 0; i < count; i++) {
    pieces += steps[i].joined == i;
    exits += steps[steps[i].joined].exit_count;
  }
  RESERVE(core->pieces, pieces);
  for (Direction way = 0; way <= core->directed; way++) RESERVE(core->exits[way], exits);
  EXTEND(core->piece_of, count + 1, 0xff);
  EXTEND(core->ends, count + 1, 0);
  for (size_t i = 0; i < count; i++)
    if (steps[i].joined == i) add_piece(c, &steps[i]);
}

static void add_core_edges(Contraction *c, Node u) {
  const Graph *graph = c->graph;
  Core *core = &c->core;
  const Neighbours list = graph_list(graph, c->order.at[u]);
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const Node v = c->numbers[list.heads[slot]];
    if (v < u || v >= core->first_removed) continue;
    const Weight along = graph_weight(graph, c->order.at[u], slot),
                 against = graph->directed
                               ? graph_weights_toward(graph, c->order.at[u], INWARD)[slot]
                               : along;
    add_arc(c, u, v, along);
    if (graph->directed) add_arc(c, v, u, against);
    if (!core_has_shortcuts(core) || !core_has_shortcut(core, u, v)) continue;
    const PieceId id = core_add_edge_piece(core, u, v);
    *piece_weight(core, &core->pieces.at[id], 0, OUTWARD) = along;
    *piece_weight(core, &core->pieces.at[id], 0, INWARD) = against;
  }
}

/* Replaces the graph by the core's. */
static void contract(Contraction *c, Graph *graph, Communicator communicator) {
  c->numbers = NEW(Node, graph->node_count);
  number_nodes(c);
  add_pieces(c);
  RESERVE(c->arcs, c->arcs.count + graph->edge_count);
  for (Node node = 0; node < c->core.first_removed; node++) add_core_edges(c, node);
  release(c->numbers);
  elimination_release(&c->elimination);
  graph_release(graph);
  const Node count = c->core.first_removed;
  *graph = graph->weighted ? graph_from_arcs(count, c->arcs.at, c->weights.at, c->arcs.count,
                                             graph->directed, communicator.threads)
                           : graph_from_edges(count, c->arcs.at, c->arcs.count, communicator);
  RELEASE(c->arcs);
  RELEASE(c->weights);
}

static void follow_order(Contraction *c, const Nodes *order) {
  Core *core = &c->core;
  Node *numbers = NEW(Node, order->count);
  reorder_nodes(c->order.at, order->at, order->count);
  if (core->first_pendant.count) reorder_nodes(core->first_pendant.at, order->at, order->count);
  if (core->first_shared.count) reorder_nodes(core->first_shared.at, order->at, order->count);
  for (Node node = 0; node < order->count; node++) numbers[order->at[node]] = node;
  for (Piece *piece = core->pieces.at; piece < core->pieces.at + core->pieces.count; piece++)
    for (uint32_t i = 0; i < piece->exit_count; i++) piece->exits[i] = numbers[piece->exits[i]];
  for (Direction way = 0; way <= core->directed; way++)
    for (size_t i = 1; i < core->lasting_exits; i++)
      core->exits[way].at[i].node = numbers[core->exits[way].at[i].node];
  release(numbers);
}

PreparedGraph graph_prepare(Graph graph, uint32_t most_exits, Communicator communicator) {
  enum { LEAST_REMOVED_PART = 32 }; /* fewer nodes are not worth building the graph again */
  Contraction c = {.graph = &graph,
                   .elimination =
                       eliminate(&graph, graph.weighted ? most_exits : MIN(most_exits, 1)),
                   .core = core_without_pieces(graph.directed)};
  const bool contracts = c.elimination.steps.count > graph.node_count / LEAST_REMOVED_PART;
  if (contracts) contract(&c, &graph, communicator);
  elimination_release(&c.elimination);
  PreparedGraph prepared = {0};
  prepared.order = order_for_locality(&graph, communicator, &prepared.tile_ends);
  prepared.graph = graph_renumbered(&graph, prepared.order.at, communicator);
  graph_release(&graph);
  if (contracts) {
    follow_order(&c, &prepared.order);
    RELEASE(prepared.order);
    prepared.order = c.order;
  }
  prepared.core = c.core;
  return prepared;
}
