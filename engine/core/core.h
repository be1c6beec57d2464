/* A graph's core is what is left once small pieces have been taken out. A piece is a connected set
 * of nodes with at most MOST_EXITS neighbours, its exits. In the core's graph, each two exits are
 * joined by a shortcut as long as the shortest way between them through any of their pieces. So the
 * core has the same distances, and a removed node needs only those to its exits. This is the bottom
 * of a customizable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016).
 *
 * Invariant: each edge of the network is either in the core's graph, or in one piece. An edge
 * between two exits of a piece has a piece of its own, with no nodes.
 *
 * The core's nodes come first, then those of each piece in a row, and then any that are added. */
#ifndef DYNDIST_CORE_H
#define DYNDIST_CORE_H

#include "engine/graph/exits.h"

/* A change within a piece costs a pass over all of it. */
enum { MOST_PIECE_NODES = 32, PIECE_VERTICES = MOST_EXITS + MOST_PIECE_NODES };

typedef uint32_t PieceId;
#define NO_PIECE UINT32_MAX

/* A piece's vertices are its exits, and then its nodes. */
typedef struct {
  uint8_t u, v;
} PieceEdge;

typedef struct {
  Node first_node;
  uint8_t node_count, exit_count;
  uint16_t edge_count;
  uint32_t first_edge;
  uint32_t first_copy; /* of its weights, if it has an older version */
  uint32_t first_exit; /* in the table, node by node */
  uint32_t older;      /* its former version in the history, or NO_PIECE */
  bool is_stale;       /* its distances and shortcuts do not yet follow its weights */
  Node exits[MOST_EXITS];
  PieceId next[MOST_EXITS]; /* in each exit's list */
} Piece;

typedef struct {
  PieceId id;
  Piece piece;
} PieceVersion;

/* For the core's graph, from u to v. */
typedef struct {
  Edge ends;
  Weight weight;
} CoreChange;

typedef struct {
  bool directed;
  Node first_removed;
  /* By node from that one on. The last of each stands for all other nodes. */
  Indices piece_of;
  Indices ends; /* its End, exclusive-or its number */

  VECTOR(Piece) pieces;
  VECTOR(PieceEdge) edges;
  Weights weights;                /* by edge: from u to v and, if it is directed, back */
  VECTOR(Exit) exits[DIRECTIONS]; /* the second only if it is directed. The first exit is unused */
  Indices first_pendant;          /* by exit: the first of its pieces that have no other */
  Indices first_shared;           /* and of those that have. Empty if there are none */

  /* Waiting queries keep the versions that they saw: a change goes to a copy. */
  VECTOR(PieceVersion) history;
  Weights copied_weights;
  size_t lasting_exits; /* the table's size without the copies */

  Indices stale;              /* pieces */
  VECTOR(CoreChange) changes; /* that the core's graph has yet to get; the caller empties this */
} Core;

/* One that has no pieces. */
Core core_without_pieces(bool directed);

static inline size_t core_index(const Core *core, Node node) {
  return MIN((Node)(node - core->first_removed), core->ends.count - 1);
}

/* All removed nodes are below this. */
static inline Node core_removed_end(const Core *core) {
  return core->first_removed + (Node)core->ends.count - 1;
}

static inline bool core_has_shortcuts(const Core *core) { return core->first_shared.count > 0; }

static inline ExitTable core_table(const Core *core) {
  return (ExitTable){{core->exits[OUTWARD].at, core->exits[core->directed].at},
                     core_has_shortcuts(core)};
}

static inline End core_end(const Core *core, Node node) {
  return node ^ core->ends.at[core_index(core, node)];
}

/* NO_PIECE for a node of the core. */
static inline PieceId core_piece_of(const Core *core, Node node) {
  return core_end(core, node) == node ? NO_PIECE : core->piece_of.at[core_index(core, node)];
}

static inline bool core_has_in_one_piece(const Core *core, Node u, Node v) {
  return u - v + MOST_PIECE_NODES < 2 * MOST_PIECE_NODES && core_piece_of(core, u) != NO_PIECE &&
         core_piece_of(core, u) == core_piece_of(core, v);
}

/* The node's end, but for a single exit that exit itself; `climb` is then its distance. It does not
 * branch, since any node may come. */
static inline End core_climb(const Core *core, Node node, Direction direction, Weight *climb) {
  const End end = core_end(core, node);
  const bool is_pendant = end - FIRST_REMOVED_END < END_POSITIONS;
  const Exit *exit = core_table(core).at[direction] + (is_pendant ? end % END_POSITIONS : 0);
  *climb = exit->distance;
  return is_pendant ? exit->node : end;
}

/* As it was when the history had this length. */
static inline const Piece *core_piece_at(const Core *core, PieceId id, uint32_t version) {
  const Piece *piece = &core->pieces.at[id];
  while (piece->older != NO_PIECE && piece->older >= version)
    piece = &core->history.at[piece->older].piece;
  return piece;
}

/* The first of the node's pieces that have other exits too. */
static inline PieceId core_first_shared(const Core *core, Node node) {
  return node < core->first_shared.count ? core->first_shared.at[node] : NO_PIECE;
}

/* Goes through the pieces that have two given nodes for exits. */
typedef struct {
  Node listed, other;
  PieceId next;
} SharedPieces;

SharedPieces core_shared_pieces(const Core *core, Node u, Node v);

/* NO_PIECE after the last. */
PieceId core_next_shared(const Core *core, SharedPieces *shared);

/* Whether the core's edge between these nodes is a shortcut, and not the network's own. */
bool core_has_shortcut(const Core *core, Node u, Node v);

/* Whether an edge between the two is a piece's business. */
static inline bool core_keeps_edge(const Core *core, Node u, Node v) {
  return core_end(core, u) != u || core_end(core, v) != v ||
         (core_has_shortcuts(core) && core_has_shortcut(core, u, v));
}

/* Whether a piece has that edge, if only with NO_WEIGHT. */
bool core_has_edge(const Core *core, Node u, Node v);

/* For an edge that the core keeps. */
Weight core_weight(const Core *core, Node u, Node v);

/* Appends the node's neighbours by the edges that the core keeps. */
void core_list_neighbours(const Core *core, Node node, Nodes *neighbours);

/* Links a piece into its exits' lists, and gives it the edges from its first one on. */
PieceId core_add_piece(Core *core, Piece piece);

/* Adds a piece for the edge between two exits, with no weight yet. */
PieceId core_add_edge_piece(Core *core, Node u, Node v);

/* ---- Updates. `is_read` says that queries wait which have seen the present version. ---- */

/* For an edge that a piece has, or one between two exits. */
void core_set(Core *core, Node u, Node v, Weight weight, bool is_read);

/* Brings the node back into the core, with its whole piece. */
void core_restore(Core *core, Node node, bool is_read);

/* Brings the stale pieces' distances and shortcuts up to date. Queries need that. */
void core_refresh(Core *core);

/* Once no query waits. */
void core_forget_versions(Core *core);

/* The copies then take as much memory as the table itself. */
static inline bool core_has_many_versions(const Core *core) {
  enum { FEW_EXITS = 1 << 16 };
  return core->exits->count > 2 * core->lasting_exits + FEW_EXITS;
}

/* Multiplies all weights, while no query waits. */
void core_scale(Core *core, Weight factor);

#endif
