#include "engine/core/piece.h"

/* Bellman and Ford's method, for some sources at once. Edges are listed from the piece's rim
 * inward, so a few passes in alternate order settle them. */
__attribute__((always_inline)) static inline void
relax(const Core *core, const Piece *piece, Direction direction, Weight *rows, size_t lanes) {
  const PieceEdge *edges = piece_edges(core, piece);
  const size_t count = piece->edge_count;
  const Weight *alongs = piece_weight(core, piece, 0, direction),
               *againsts = piece_weight(core, piece, 0, opposite(direction));
  const uint32_t shift = core->directed;
  Weight has_fallen = 1;
  for (size_t pass = 0; has_fallen; pass++) {
    has_fallen = 0;
    for (size_t i = 0; i < count; i++) {
      const size_t edge = pass % 2 ? i : count - 1 - i;
      const Weight along = alongs[edge << shift], against = againsts[edge << shift];
      Weight *u = rows + edges[edge].u * lanes, *v = rows + edges[edge].v * lanes;
      for (size_t lane = 0; lane < lanes; lane++) {
        const Weight at_u = u[lane], at_v = v[lane];
        u[lane] = MIN(at_u, weight_sum(at_v, against));
        v[lane] = MIN(at_v, weight_sum(at_u, along));
        has_fallen |= (at_u ^ u[lane]) | (at_v ^ v[lane]);
      }
    }
  }
}

static size_t vertex_count(const Piece *piece) {
  return (size_t)piece->exit_count + piece->node_count;
}

void piece_distances(const Core *core, const Piece *piece, Node node, Weight *distances) {
  memset(distances, 0xff, vertex_count(piece) * sizeof *distances);
  distances[piece_vertex(piece, node)] = 0;
  relax(core, piece, OUTWARD, distances, 1);
}

/* Spare lanes cost less than a loop of varying length. */
void piece_find_exits(Core *core, const Piece *piece) {
  const size_t count = piece->exit_count, lanes = count > 2 ? MOST_EXITS : count;
  Weight rows[PIECE_VERTICES * MOST_EXITS];
  for (Direction way = 0; way <= core->directed && piece->node_count; way++) {
    memset(rows, 0xff, vertex_count(piece) * lanes * sizeof *rows);
    for (size_t lane = 0; lane < count; lane++) rows[lane * lanes + lane] = 0;
    if (lanes == 1)
      relax(core, piece, opposite(way), rows, 1);
    else if (lanes == 2)
      relax(core, piece, opposite(way), rows, 2);
    else
      relax(core, piece, opposite(way), rows, MOST_EXITS);
    Exit *exit = core->exits[way].at + piece->first_exit;
    for (uint32_t node = 0; node < piece->node_count; node++)
      for (size_t lane = 0; lane < count; lane++)
        *exit++ = (Exit){piece->exits[lane], piece->first_node + node,
                         rows[(count + node) * lanes + lane]};
  }
}

Weight piece_shortcut(const Core *core, const Piece *piece, uint32_t from, uint32_t to) {
  const PieceEdge *edges = piece_edges(core, piece);
  Weight least = NO_WEIGHT;
  for (size_t edge = 0; edge < piece->edge_count; edge++) {
    if (edges[edge].u != from && edges[edge].v != from) continue;
    const Direction way = edges[edge].u == from ? OUTWARD : INWARD;
    const uint32_t head = way == OUTWARD ? edges[edge].v : edges[edge].u;
    const Weight rest =
        head == to ? 0 : core->exits[OUTWARD].at[piece_first_exit(piece, head) + to].distance;
    least = MIN(least, weight_sum(*piece_weight(core, piece, edge, way), rest));
  }
  return least;
}
