#include "engine/paths/bundle_path.h"

/* The trees in one direction whose roots are on a way of the least length. */
typedef struct {
  BundleLevels levels;
  Lanes lanes;
  Weight rests[MOST_LANES]; /* by lane: between the root and the other end */
} Trees;

/* Those in which the node has this distance to that end. */
static inline Lanes lanes_with(const Trees *trees, Node node, Weight distance) {
  const char *row = bundle_row(trees->levels, node);
  Lanes found = 0;
  for (Lanes rest = trees->lanes; rest; rest &= rest - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctzll(rest);
    const Weight level = bundle_entry(trees->levels, row, lane);
    found |= (Lanes)(weight_sum(level, trees->rests[lane]) == distance) << lane;
  }
  return found;
}

static inline bool is_at(const void *trees, Node node, Weight distance) {
  return lanes_with(trees, node, distance);
}

static Lanes lane_rooted_at(const Bundle *bundle, Lanes lanes, Node node) {
  while (lanes && bundle->roots.at[__builtin_ctzll(lanes)] != node) lanes &= lanes - 1;
  return lanes & -lanes;
}

/* In hops, all shortest paths have as many edges. So the way to the first root takes the first
 * tight neighbour each time. Appends the nodes before that root, and returns its lane. */
static Lanes descend(const Bundle *bundle, Tight *tight, const Graph *graph, Trees *to_y,
                     Node *node, Weight length, Nodes *path) {
  for (; !lane_rooted_at(bundle, to_y->lanes, *node); length--) {
    PUSH(*path, *node);
    const Neighbours list = graph_list(graph, *node);
    Lanes kept = 0;
    *node = NO_NODE;
    for (const Node *head = list.heads; head < list.heads + list.degree; head++) {
      const Lanes lanes = lanes_with(to_y, *head, length - 1);
      if (!lanes || !tight_precedes(tight, *head, *node)) continue;
      *node = *head;
      kept = lanes;
    }
    to_y->lanes = kept;
    tight->arcs_scanned += list.degree;
  }
  return lane_rooted_at(bundle, to_y->lanes, *node);
}

bool bundle_path(const Bundle *bundle, Tight *tight, const Graph *graph, Edge ends, Weight length,
                 Nodes *path) {
  enum { LANES_FOR_AN_ARC = 4 };
  Trees to_y, from_x;
  to_y.levels = bundle_levels(bundle, INWARD);
  from_x.levels = bundle_levels(bundle, OUTWARD);
  to_y.lanes = bundle->lanes_in_use;
  const char *x_row = bundle_row(to_y.levels, ends.u), *y_row = bundle_row(from_x.levels, ends.v);
  for (Lanes rest = to_y.lanes; rest; rest &= rest - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctzll(rest);
    from_x.rests[lane] = bundle_entry(to_y.levels, x_row, lane);
    to_y.rests[lane] = bundle_entry(from_x.levels, y_row, lane);
  }
  from_x.lanes = to_y.lanes = lanes_with(&to_y, ends.u, length);
  tight_begin(tight, graph);
  const uint64_t arcs = tight->arcs_scanned;
  if (graph->weighted) {
    tight_add(tight, ends.u, 0);
    tight_spread(tight, graph, length, is_at, &to_y);
  } else {
    from_x.lanes = descend(bundle, tight, graph, &to_y, &ends.u, length, path);
  }
  const bool is_found = tight_trace_from(tight, graph, ends, length, is_at, &from_x, path);
  tight->arcs_scanned += (tight->arcs_scanned - arcs) *
                         (uint64_t)(__builtin_popcountll(from_x.lanes) / LANES_FOR_AN_ARC);
  return is_found;
}
