#include "engine/core/piece.h"

Core core_without_pieces(bool directed) {
  Core core = {.directed = directed, .lasting_exits = 1};
  PUSH(core.piece_of, NO_PIECE);
  PUSH(core.ends, 0);
  for (Direction way = 0; way <= directed; way++) PUSH(core.exits[way], (Exit){0});
  return core;
}

/* It takes the shorter of their lists, since one may be a hub's. */
SharedPieces core_shared_pieces(const Core *core, Node u, Node v) {
  PieceId of_u = core_first_shared(core, u), of_v = core_first_shared(core, v);
  for (; of_u != NO_PIECE && of_v != NO_PIECE; of_v = piece_next(&core->pieces.at[of_v], v))
    of_u = piece_next(&core->pieces.at[of_u], u);
  return of_u == NO_PIECE ? (SharedPieces){u, v, core_first_shared(core, u)}
                          : (SharedPieces){v, u, core_first_shared(core, v)};
}

PieceId core_next_shared(const Core *core, SharedPieces *shared) {
  while (shared->next != NO_PIECE) {
    const PieceId id = shared->next;
    shared->next = piece_next(&core->pieces.at[id], shared->listed);
    if (piece_vertex(&core->pieces.at[id], shared->other) != NO_VERTEX) return id;
  }
  return NO_PIECE;
}

bool core_has_shortcut(const Core *core, Node u, Node v) {
  SharedPieces shared = core_shared_pieces(core, u, v);
  return core_next_shared(core, &shared) != NO_PIECE;
}

typedef struct {
  Piece *piece; /* null if there is no such arc */
  size_t edge;
  Direction direction;
} PieceArc;

static PieceArc find_in(const Core *core, Piece *piece, Node u, Node v) {
  const uint32_t tail = piece_vertex(piece, u), head = piece_vertex(piece, v);
  const PieceEdge *edges = piece_edges(core, piece);
  for (size_t edge = 0; edge < piece->edge_count; edge++) {
    if (edges[edge].u == tail && edges[edge].v == head) return (PieceArc){piece, edge, OUTWARD};
    if (edges[edge].v == tail && edges[edge].u == head) return (PieceArc){piece, edge, INWARD};
  }
  return (PieceArc){0};
}

static PieceArc find_arc(const Core *core, Node u, Node v) {
  const PieceId id = MIN(core_piece_of(core, u), core_piece_of(core, v));
  if (id != NO_PIECE) return find_in(core, &core->pieces.at[id], u, v);
  SharedPieces shared = core_shared_pieces(core, u, v);
  for (PieceId other; (other = core_next_shared(core, &shared)) != NO_PIECE;) {
    Piece *piece = &core->pieces.at[other];
    if (!piece->node_count && piece->edge_count) return find_in(core, piece, u, v);
  }
  return (PieceArc){0};
}

bool core_has_edge(const Core *core, Node u, Node v) { return find_arc(core, u, v).piece; }

Weight core_weight(const Core *core, Node u, Node v) {
  const PieceArc arc = find_arc(core, u, v);
  return arc.piece ? *piece_weight(core, arc.piece, arc.edge, arc.direction) : NO_WEIGHT;
}

static void list_in(const Core *core, const Piece *piece, Node node, Nodes *neighbours) {
  const uint32_t vertex = piece_vertex(piece, node);
  const PieceEdge *edges = piece_edges(core, piece);
  for (size_t edge = 0; edge < piece->edge_count; edge++)
    if ((edges[edge].u == vertex || edges[edge].v == vertex) &&
        MIN(*piece_weight(core, piece, edge, OUTWARD), *piece_weight(core, piece, edge, INWARD)) !=
            NO_WEIGHT)
      PUSH(*neighbours, piece_node(piece, edges[edge].u ^ edges[edge].v ^ vertex));
}

void core_list_neighbours(const Core *core, Node node, Nodes *neighbours) {
  if (core_piece_of(core, node) != NO_PIECE)
    list_in(core, &core->pieces.at[core_piece_of(core, node)], node, neighbours);
  const PieceId firsts[] = {node < core->first_pendant.count ? core->first_pendant.at[node]
                                                             : NO_PIECE,
                            core_first_shared(core, node)};
  for (size_t i = 0; i < LENGTH(firsts); i++)
    for (PieceId id = firsts[i]; id != NO_PIECE; id = piece_next(&core->pieces.at[id], node))
      list_in(core, &core->pieces.at[id], node, neighbours);
}

static size_t weight_count(const Core *core, const Piece *piece) {
  return (size_t)piece->edge_count << core->directed;
}

static size_t exit_count(const Piece *piece) {
  return (size_t)piece->node_count * piece->exit_count;
}

static void set_ends(Core *core, const Piece *piece) {
  for (uint32_t i = 0; i < piece->node_count; i++)
    core->ends.at[piece->first_node + i - core->first_removed] =
        (piece->first_node + i) ^
        end_of_exits(piece_first_exit(piece, piece->exit_count + i), piece->exit_count);
}

PieceId core_add_piece(Core *core, Piece piece) {
  const PieceId id = (PieceId)core->pieces.count;
  Indices *firsts = piece.exit_count > 1 ? &core->first_shared : &core->first_pendant;
  EXTEND(*firsts, core->first_removed, 0xff);
  for (uint32_t i = 0; i < piece.exit_count; i++) {
    piece.next[i] = firsts->at[piece.exits[i]];
    firsts->at[piece.exits[i]] = id;
  }
  piece.edge_count = (uint16_t)(core->edges.count - piece.first_edge);
  piece.first_exit = (uint32_t)core->lasting_exits;
  piece.older = NO_PIECE;
  core->lasting_exits += exit_count(&piece);
  for (Direction way = 0; way <= core->directed && piece.node_count; way++)
    RESIZE(core->exits[way], core->lasting_exits);
  for (uint32_t i = 0; i < piece.node_count; i++)
    core->piece_of.at[piece.first_node + i - core->first_removed] = id;
  set_ends(core, &piece);
  PUSH(core->pieces, piece);
  return id;
}

PieceId core_add_edge_piece(Core *core, Node u, Node v) {
  const Piece piece = {.exit_count = 2, .first_edge = (uint32_t)core->edges.count, .exits = {u, v}};
  PUSH(core->edges, (PieceEdge){0, 1});
  for (Direction way = 0; way <= core->directed; way++) PUSH(core->weights, NO_WEIGHT);
  return core_add_piece(core, piece);
}

/* Its distances are left to be found again. */
static void copy_piece(Core *core, Piece *piece) {
  const PieceVersion version = {(PieceId)(piece - core->pieces.at), *piece};
  const size_t first_copy = core->copied_weights.count;
  RESERVE(core->copied_weights, first_copy + weight_count(core, piece));
  APPEND(core->copied_weights, piece_weight(core, piece, 0, OUTWARD), weight_count(core, piece));
  piece->older = (uint32_t)PUSH(core->history, version);
  piece->first_copy = (uint32_t)first_copy;
  piece->first_exit = (uint32_t)core->exits->count;
  for (Direction way = 0; way <= core->directed; way++)
    RESIZE(core->exits[way], piece->first_exit + exit_count(piece));
  set_ends(core, piece);
}

/* A query takes what it needs of a piece with one exit at once, and none has seen a stale one. */
static void begin_change(Core *core, Piece *piece, bool is_read) {
  if (piece->is_stale) return;
  if (is_read && piece->exit_count > 1) copy_piece(core, piece);
  piece->is_stale = true;
  PUSH(core->stale, (PieceId)(piece - core->pieces.at));
}

void core_set(Core *core, Node u, Node v, Weight weight, bool is_read) {
  PieceArc arc = find_arc(core, u, v);
  if (!arc.piece) {
    const PieceId id = core_add_edge_piece(core, u, v);
    arc = (PieceArc){core->pieces.at + id, 0, OUTWARD};
  }
  begin_change(core, arc.piece, is_read);
  *piece_weight(core, arc.piece, arc.edge, arc.direction) = weight;
}

static void add_change(Core *core, Node u, Node v, Weight weight) {
  PUSH(core->changes, (CoreChange){{u, v}, weight});
}

/* The empty piece stays in its exits' lists. */
void core_restore(Core *core, Node node, bool is_read) {
  if (core_piece_of(core, node) == NO_PIECE) return;
  Piece *piece = &core->pieces.at[core_piece_of(core, node)];
  begin_change(core, piece, is_read);
  for (size_t edge = piece->edge_count; edge-- > 0;) {
    const PieceEdge vertices = piece_edges(core, piece)[edge];
    const Node u = piece_node(piece, vertices.u), v = piece_node(piece, vertices.v);
    add_change(core, u, v, *piece_weight(core, piece, edge, OUTWARD));
    if (core->directed) add_change(core, v, u, *piece_weight(core, piece, edge, INWARD));
  }
  memset(core->ends.at + (piece->first_node - core->first_removed), 0,
         piece->node_count * sizeof *core->ends.at);
  piece->node_count = 0;
  piece->edge_count = 0;
}

static void refresh_shortcut(Core *core, Node u, Node v) {
  Weight least = NO_WEIGHT;
  SharedPieces shared = core_shared_pieces(core, u, v);
  for (PieceId id; (id = core_next_shared(core, &shared)) != NO_PIECE;) {
    const Piece *piece = &core->pieces.at[id];
    const Weight own = piece_shortcut(core, piece, piece_vertex(piece, u), piece_vertex(piece, v));
    least = MIN(least, own);
  }
  add_change(core, u, v, least);
}

void core_refresh(Core *core) {
  for (size_t i = 0; i < core->stale.count; i++)
    piece_find_exits(core, &core->pieces.at[core->stale.at[i]]);
  for (size_t i = 0; i < core->stale.count; i++) {
    Piece *piece = &core->pieces.at[core->stale.at[i]];
    piece->is_stale = false;
    for (uint32_t from = 0; from < piece->exit_count; from++)
      for (uint32_t to = core->directed ? 0 : from; to < piece->exit_count; to++)
        if (from != to) refresh_shortcut(core, piece->exits[from], piece->exits[to]);
  }
  core->stale.count = 0;
}

/* Each piece goes back to the place of its oldest version. */
void core_forget_versions(Core *core) {
  for (size_t i = 0; i < core->history.count; i++) {
    const PieceVersion *old = &core->history.at[i];
    Piece *piece = &core->pieces.at[old->id];
    if (old->piece.older != NO_PIECE) continue;
    const Weight *copy = piece_weight(core, piece, 0, OUTWARD);
    piece->older = NO_PIECE;
    memcpy(piece_weight(core, piece, 0, OUTWARD), copy, weight_count(core, piece) * sizeof *copy);
    for (Direction way = 0; way <= core->directed; way++)
      memcpy(core->exits[way].at + old->piece.first_exit, core->exits[way].at + piece->first_exit,
             exit_count(piece) * sizeof(Exit));
    piece->first_exit = old->piece.first_exit;
    set_ends(core, piece);
  }
  core->history.count = core->copied_weights.count = 0;
  for (Direction way = 0; way <= core->directed; way++)
    core->exits[way].count = core->lasting_exits;
}

static Weight scaled(Weight weight, Weight factor) {
  return weight == NO_WEIGHT ? weight : weight * factor;
}

void core_scale(Core *core, Weight factor) {
  for (size_t i = 0; i < core->weights.count; i++)
    core->weights.at[i] = scaled(core->weights.at[i], factor);
  for (Direction way = 0; way <= core->directed; way++)
    for (Exit *exit = core->exits[way].at; exit < core->exits[way].at + core->exits[way].count;
         exit++)
      exit->distance = scaled(exit->distance, factor);
}
