#include "engine/paths/core_path.h"

#include "engine/core/piece.h"

typedef struct {
  Tight *tight;
  const Core *core;
  KnownDistances from_x;    /* null within one piece */
  const Piece *first_piece; /* that x is in, or null */
  Weight within_first[PIECE_VERTICES];
} Tracing;

/* Adds the tight nodes of the core after those that it has, as far as `to_y` knows. */
static void spread(Tight *tight, const Graph *graph, Weight length, KnownDistances to_y) {
  for (size_t i = 0; i < tight->nodes.count; i++) {
    const TightNode tail = tight->nodes.at[i];
    const Neighbours list = graph_list(graph, tail.node);
    const Weight *weights = graph_weights(graph, tail.node), left = length - tail.distance;
    for (uint32_t slot = 0; slot < list.degree; slot++)
      if (weights[slot] <= left && to_y.is_at(to_y.context, list.heads[slot], left - weights[slot]))
        tight_add(tight, list.heads[slot], tail.distance + weights[slot]);
    tight->arcs_scanned += list.degree;
  }
}

/* A node that is tight already has no other distance. */
static inline bool is_core_node_at(const Tracing *t, Node node, Weight distance) {
  const uint32_t position = tight_find(t->tight, node);
  return position == NOT_TIGHT ? t->from_x.is_at(t->from_x.context, node, distance)
                               : t->tight->nodes.at[position].distance == distance;
}

static bool is_vertex_at(const Tracing *t, const Piece *piece, uint32_t vertex, Weight distance) {
  const uint32_t position = tight_find(t->tight, piece_node(piece, vertex));
  if (position != NOT_TIGHT) return t->tight->nodes.at[position].distance == distance;
  if (piece == t->first_piece && t->within_first[vertex] == distance) return true;
  if (!t->from_x.is_at) return false;
  if (vertex < piece->exit_count) return is_core_node_at(t, piece->exits[vertex], distance);
  const Exit *exits = core_table(t->core).at[INWARD] + piece_first_exit(piece, vertex);
  for (const Exit *exit = exits; exit < exits + piece->exit_count; exit++)
    if (exit->distance <= distance && is_core_node_at(t, exit->node, distance - exit->distance))
      return true;
  return false;
}

static void add_arcs_of_piece(const Tracing *t, const Piece *piece, uint32_t position) {
  const TightNode head = t->tight->nodes.at[position];
  const uint32_t vertex = piece_vertex(piece, head.node);
  const PieceEdge *edges = piece_edges(t->core, piece);
  uint16_t own[PIECE_VERTICES + 1] = {0};
  size_t count = 0;
  for (uint16_t edge = 0; edge < piece->edge_count; edge++) {
    own[count] = edge;
    count += (edges[edge].u == vertex) | (edges[edge].v == vertex);
  }
  for (size_t i = 0; i < count; i++) {
    const size_t edge = own[i];
    const uint32_t tail = edges[edge].u ^ edges[edge].v ^ vertex;
    const Weight weight =
        *piece_weight(t->core, piece, edge, tail == edges[edge].u ? OUTWARD : INWARD);
    if (weight <= head.distance && is_vertex_at(t, piece, tail, head.distance - weight))
      tight_add_arc(t->tight, piece_node(piece, tail), head.distance - weight, position);
    t->tight->arcs_scanned++;
  }
}

/* Only a piece with a tight shortcut can have a tight arc into the head, unless x is in it. */
static void add_arcs_of_core(const Tracing *t, const PathQuery *query, uint32_t position) {
  const TightNode head = t->tight->nodes.at[position];
  const Neighbours list = graph_list(query->graph, head.node);
  const Weight *weights = graph_weights_toward(query->graph, head.node, INWARD);
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const Node tail = list.heads[slot];
    if (weights[slot] > head.distance || !is_core_node_at(t, tail, head.distance - weights[slot]))
      continue;
    SharedPieces shared =
        list.degree <= HUB_DEGREE
            ? (SharedPieces){head.node, tail, core_first_shared(t->core, head.node)}
            : core_shared_pieces(t->core, head.node, tail);
    PieceId id = core_next_shared(t->core, &shared);
    if (id == NO_PIECE) tight_add_arc(t->tight, tail, head.distance - weights[slot], position);
    for (; id != NO_PIECE; id = core_next_shared(t->core, &shared))
      add_arcs_of_piece(t, core_piece_at(t->core, id, query->version), position);
  }
  if (t->first_piece && piece_vertex(t->first_piece, head.node) != NO_VERTEX)
    add_arcs_of_piece(t, t->first_piece, position);
  t->tight->arcs_scanned += list.degree;
}

/* Null if the node was in the core. Of those with one exit no versions are kept, so a node that has
 * come back from one looks as if it had always been there; but no earlier path can have reached it.
 */
static const Piece *piece_with(const PathQuery *query, Node node) {
  const PieceId id = query->core->piece_of.at[core_index(query->core, node)];
  const Piece *piece = id == NO_PIECE ? NULL : core_piece_at(query->core, id, query->version);
  return piece && piece->node_count ? piece : NULL;
}

bool core_path_finish(Tight *tight, const PathQuery *query, Weight length, KnownDistances from_x,
                      KnownDistances to_y, Nodes *path) {
  const ExitTable table = core_table(query->core);
  const Node x = end_origin(table, query->x);
  spread(tight, query->graph, length, to_y);
  Tracing t = {tight, query->core, from_x, piece_with(query, x), {0}};
  if (t.first_piece) piece_distances(t.core, t.first_piece, x, t.within_first);
  tight_start_at(tight, end_origin(table, query->y), length);
  for (size_t i = 0; i < tight->queue.count; i++) {
    const uint32_t position = tight->queue.at[i];
    const Node head = tight->nodes.at[position].node;
    if (head == x) {
      tight_append_path(tight, position, path);
      return true;
    }
    const Piece *piece = piece_with(query, head);
    if (piece)
      add_arcs_of_piece(&t, piece, position);
    else
      add_arcs_of_core(&t, query, position);
  }
  return false;
}

Weight piece_path(Tight *tight, const Core *core, PieceId id, Edge ends, Nodes *path) {
  Tracing t = {.tight = tight, .core = core, .first_piece = &core->pieces.at[id]};
  piece_distances(core, t.first_piece, ends.u, t.within_first);
  const Weight length = t.within_first[piece_vertex(t.first_piece, ends.v)];
  if (length == NO_WEIGHT) return length;
  tight_begin(tight, core_removed_end(core));
  tight_start_at(tight, ends.v, length);
  size_t next = 0;
  while (tight->nodes.at[tight->queue.at[next]].node != ends.u)
    add_arcs_of_piece(&t, t.first_piece, tight->queue.at[next++]);
  tight_append_path(tight, tight->queue.at[next], path);
  return length;
}
