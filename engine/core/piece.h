/* Distances within one piece, whose exits count as part of it. */
#ifndef DYNDIST_PIECE_H
#define DYNDIST_PIECE_H

#include "engine/core/core.h"

#define NO_VERTEX UINT32_MAX

static inline uint32_t piece_vertex(const Piece *piece, Node node) {
  if (node - piece->first_node < piece->node_count)
    return piece->exit_count + (node - piece->first_node);
  for (uint32_t vertex = 0; vertex < piece->exit_count; vertex++)
    if (piece->exits[vertex] == node) return vertex;
  return NO_VERTEX;
}

static inline Node piece_node(const Piece *piece, uint32_t vertex) {
  return vertex < piece->exit_count ? piece->exits[vertex]
                                    : piece->first_node + (vertex - piece->exit_count);
}

/* The next one in the list of one of its exits. */
static inline PieceId piece_next(const Piece *piece, Node exit) {
  return piece->next[piece_vertex(piece, exit)];
}

static inline const PieceEdge *piece_edges(const Core *core, const Piece *piece) {
  return core->edges.at + piece->first_edge;
}

/* Outward from the edge's u to its v, or inward from v to u. */
static inline Weight *piece_weight(const Core *core, const Piece *piece, size_t edge,
                                   Direction direction) {
  Weight *first = piece->older == NO_PIECE
                      ? core->weights.at + ((size_t)piece->first_edge << core->directed)
                      : core->copied_weights.at + piece->first_copy;
  return first + (core->directed ? 2 * edge + direction : edge);
}

/* Of a vertex that is no exit itself. */
static inline size_t piece_first_exit(const Piece *piece, uint32_t vertex) {
  return piece->first_exit + (size_t)(vertex - piece->exit_count) * piece->exit_count;
}

/* From the node to each vertex. */
void piece_distances(const Core *core, const Piece *piece, Node node, Weight *distances);

/* Fills its part of the table of exits. */
void piece_find_exits(Core *core, const Piece *piece);

/* The length of its shortcut from one exit to another, by their vertices. */
Weight piece_shortcut(const Core *core, const Piece *piece, uint32_t from, uint32_t to);

#endif
