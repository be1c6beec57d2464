#include "engine/paths/bundle_path.h"

#include "engine/paths/hop_trace.h"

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
      graph_prefetch_list(graph, *head);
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

typedef struct {
  BundleLevels levels;
  uint32_t lane;
} Tree;

static inline bool is_at_level(const void *context, Node node, Weight level) {
  const Tree *tree = context;
  return bundle_entry(tree->levels, bundle_row(tree->levels, node), tree->lane) == level;
}

static void trace_in_hops(const Bundle *bundle, Tight *tight, const PathQuery *query, Weight length,
                          Trees *to_y, Nodes *path) {
  Node root = query->x;
  const Lanes lane = descend(bundle, tight, query->graph, to_y, &root, length, path);
  const Tree tree = {bundle_levels(bundle, OUTWARD), (uint32_t)__builtin_ctzll(lane)};
  const Level rest = (Level)to_y->rests[tree.lane];
  hop_trace_begin(tight, query->graph->node_count);
  hop_trace_add(tight, query->y, rest);
  hop_trace(tight, query->graph, root, 0, rest, rest, is_at_level, &tree, path);
}

/* Leaves in `trees` the distances between the roots and their other end. */
static void find_rests(const Bundle *bundle, Exits exits, Direction direction, Trees *trees) {
  bundle_label(bundle, exits, opposite(direction), trees->rests);
  trees->levels = bundle_levels(bundle, direction);
}

static bool trace_with_weights(Tight *tight, const PathQuery *query, Exits x, Weight length,
                               const Trees *from_x, const Trees *to_y, Nodes *path) {
  for (const Exit *exit = x.at; exit < x.at + x.count; exit++)
    if (exit->distance <= length && is_at(to_y, exit->node, length - exit->distance))
      tight_add(tight, exit->node, exit->distance);
  return core_path_finish(tight, query, length, (KnownDistances){is_at, from_x},
                          (KnownDistances){is_at, to_y}, path);
}

bool bundle_path(const Bundle *bundle, Tight *tight, const PathQuery *query, Weight length,
                 Nodes *path) {
  enum { LANES_FOR_AN_ARC = 4 };
  Exit own[2];
  const Exits x = exits_of(core_table(query->core), query->x, OUTWARD, &own[0]),
              y = exits_of(core_table(query->core), query->y, INWARD, &own[1]);
  Trees to_y, from_x;
  find_rests(bundle, x, OUTWARD, &from_x);
  find_rests(bundle, y, INWARD, &to_y);
  to_y.lanes = 0;
  for (Lanes rest = bundle->lanes_in_use; rest; rest &= rest - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctzll(rest);
    to_y.lanes |= (Lanes)(weight_sum(from_x.rests[lane], to_y.rests[lane]) == length) << lane;
  }
  if (!query->graph->weighted) {
    trace_in_hops(bundle, tight, query, length, &to_y, path);
    return true;
  }
  from_x.lanes = to_y.lanes;
  core_path_begin(tight, query);
  const uint64_t arcs = tight->arcs_scanned;
  const bool is_found = trace_with_weights(tight, query, x, length, &from_x, &to_y, path);
  tight->arcs_scanned += (tight->arcs_scanned - arcs) *
                         (uint64_t)(__builtin_popcountll(from_x.lanes) / LANES_FOR_AN_ARC);
  return is_found;
}
