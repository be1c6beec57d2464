/* A cut among coarse nodes shows where to look. The separator is a minimum cut, in nodes, through a
 * corridor of coarse nodes along it. */
#include "engine/separators/split.h"

#include "engine/separators/node_cut.h"

#include <math.h>

#define NOT_IN_CORRIDOR UINT32_MAX

enum {
  FEWEST_COARSE_NODES = 64,
  LARGEST_COARSE_NODE = 64,
  CORRIDOR_PARTS = 32,
  SMALLEST_HALF_PARTS = 16
};

typedef struct {
  const Territory *territory;
  CoarseGraph coarse;
  Nodes corridor;  /* of coarse nodes */
  Indices entries; /* by coarse node: the number in the corridor of its first node */
  Node corridor_size;
  NodeCut cut; /* of the corridor */
} Splitting;

static void add_to_corridor(Splitting *s, CoarseNode coarse_node, uint64_t *taken) {
  PUSH(s->corridor, coarse_node);
  s->entries.at[coarse_node] = s->corridor_size;
  s->corridor_size += coarse_node_size(&s->coarse, coarse_node);
  taken[s->coarse.sides.at[coarse_node]] += coarse_node_size(&s->coarse, coarse_node);
}

/* All coarse nodes on the cut, and then those nearest to it, up to a share of the cell on each
 * side. */
static void lay_corridor(Splitting *s) {
  const FlowNetwork *coarse = &s->coarse.network;
  const uint8_t *sides = s->coarse.sides.at;
  uint64_t taken[2] = {0, 0};
  EXTEND(s->entries, s->coarse.count, 0xff);
  for (CoarseNode coarse_node = 0; coarse_node < s->coarse.count; coarse_node++) {
    uint32_t arc = coarse->first.at[coarse_node];
    while (arc < coarse->first.at[coarse_node + 1] &&
           sides[coarse->arcs.at[arc].head] == sides[coarse_node])
      arc++;
    if (arc < coarse->first.at[coarse_node + 1]) add_to_corridor(s, coarse_node, taken);
  }
  for (size_t next = 0; next < s->corridor.count; next++) {
    const CoarseNode coarse_node = s->corridor.at[next];
    for (uint32_t arc = coarse->first.at[coarse_node]; arc < coarse->first.at[coarse_node + 1];
         arc++) {
      const CoarseNode head = coarse->arcs.at[arc].head;
      if (s->entries.at[head] == NOT_IN_CORRIDOR &&
          taken[sides[head]] < s->territory->member_count / CORRIDOR_PARTS)
        add_to_corridor(s, head, taken);
    }
  }
}

static void list_neighbours(Splitting *s, Node node) {
  const Territory *t = s->territory;
  NodeCut *cut = &s->cut;
  const Neighbours list = graph_list(t->graph, node);
  const Node number = (Node)cut->ends.count;
  bool borders[] = {[SIDE_SOURCES] = false, [SIDE_SINKS] = false};
  PUSH(cut->heads, number);
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const Node head = list.heads[slot];
    if (t->places[head] != t->place) continue;
    const CoarseNode coarse_node = t->coarse_node_of[head];
    if (s->entries.at[coarse_node] == NOT_IN_CORRIDOR)
      borders[s->coarse.sides.at[coarse_node]] = true;
    else
      PUSH(cut->heads, s->entries.at[coarse_node] + t->offsets[head]);
  }
  PUSH(cut->ends, cut->heads.count);
  if (borders[SIDE_SOURCES]) PUSH(cut->sources, number);
  if (borders[SIDE_SINKS]) PUSH(cut->sinks, number);
}

static uint64_t cut_corridor(Splitting *s, uint64_t limit) {
  for (size_t i = 0; i < s->corridor.count; i++) {
    const uint32_t *start = &s->coarse.starts.at[s->corridor.at[i]];
    for (uint32_t at = start[0]; at < start[1]; at++) list_neighbours(s, s->coarse.nodes.at[at]);
  }
  return node_cut_find(&s->cut, limit);
}

static Side side_of(const Splitting *s, Node node) {
  const CoarseNode coarse_node = s->territory->coarse_node_of[node];
  return s->entries.at[coarse_node] == NOT_IN_CORRIDOR
             ? (Side)s->coarse.sides.at[coarse_node]
             : node_cut_side(&s->cut, s->entries.at[coarse_node] + s->territory->offsets[node]);
}

/* Trees with near roots change in the same places, so the centers are halved along their longest
 * extent, until each part is a bundle; all but the last are full. Keys hold a position and a
 * center. */
static void assign_centers(const Splitting *s, uint64_t *keys, size_t count, Edit first,
                           uint32_t bundles, Edits *edits) {
  if (bundles == 1) {
    for (size_t i = 0; i < count; i++)
      PUSH(*edits, (Edit){EDIT_CENTER, first.place, (Node)keys[i], first.count});
    return;
  }
  const CoarseNode *coarse_node_of = s->territory->coarse_node_of;
  const Level *along = s->coarse.levels[0];
  Level widest = 0;
  for (size_t pivot = 0; pivot < PIVOTS; pivot++) {
    Level low = NO_LEVEL, high = 0;
    for (size_t i = 0; i < count; i++) {
      low = MIN(low, s->coarse.levels[pivot][coarse_node_of[(Node)keys[i]]]);
      high = MAX(high, s->coarse.levels[pivot][coarse_node_of[(Node)keys[i]]]);
    }
    if (high - low > widest) along = s->coarse.levels[pivot];
    widest = MAX(widest, high - low);
  }
  for (size_t i = 0; i < count; i++)
    keys[i] = pair_key(along[coarse_node_of[(Node)keys[i]]], (Node)keys[i]);
  qsort(keys, count, sizeof *keys, compare_words);
  const size_t half = (size_t)most_lanes_in(s->territory->graph) * (bundles / 2);
  assign_centers(s, keys, half, first, bundles / 2, edits);
  first.count += bundles / 2;
  assign_centers(s, keys + half, count - half, first, bundles - bundles / 2, edits);
}

static void write_edits(const Splitting *s, SplitReport *report, Edits *edits) {
  const Territory *t = s->territory;
  const size_t first = PUSH(*edits, (Edit){.kind = EDIT_SPLIT, .place = report->place});
  const Place places[] = {place_child(report->place, 0), place_child(report->place, 1),
                          report->place};
  Node sizes[] = {0, 0, 0};
  Words centers = {0};
  for (Node i = 0; i < t->member_count; i++) {
    const Side side = side_of(s, t->members[i]);
    sizes[side]++;
    edits_place(edits, t->members[i], places[side]);
    if (side == SIDE_CUT) PUSH(centers, t->members[i]);
  }
  if (MIN(sizes[0], sizes[1]) > t->member_count / SMALLEST_HALF_PARTS) {
    report->center_count = sizes[SIDE_CUT];
    memcpy(report->halves, sizes, sizeof report->halves);
    if (centers.count)
      assign_centers(s, centers.at, centers.count, (Edit){.place = report->place},
                     (uint32_t)((centers.count - 1) / most_lanes_in(t->graph) + 1), edits);
  } else {
    edits->count = first;
    report->center_count = t->member_count;
  }
  RELEASE(centers);
}

static void split_by_coarse_nodes(const Territory *territory, SplitOrder order, uint32_t size,
                                  SplitReport *report, Edits *edits) {
  Splitting s = {.territory = territory};
  report->center_count = 2 * order.most_centers + 1;
  if ((size == LARGEST_COARSE_NODE && coarse_graph_from_tiles(&s.coarse, territory)) ||
      coarse_graph_grow(&s.coarse, territory, size)) {
    /* A center can take the place of no more of the cut's edges than it has, on average. */
    const uint64_t edges_each = 2 * (s.coarse.arc_count / territory->member_count + 1);
    const uint64_t most_edges = edges_each * order.most_centers;
    if (coarse_graph_halve(&s.coarse, most_edges) <= most_edges) {
      lay_corridor(&s);
      const uint64_t centers = cut_corridor(&s, order.most_centers);
      if (centers <= order.most_centers) write_edits(&s, report, edits);
    }
  }
  coarse_graph_release(&s.coarse);
  node_cut_release(&s.cut);
  RELEASE(s.corridor);
  RELEASE(s.entries);
}

/* A corridor that takes in a whole side leaves no end to cut off; smaller coarse nodes make it
 * thinner. */
SplitReport split_cell(const Territory *territory, SplitOrder order, Edits *edits) {
  SplitReport report = {.place = order.place, .center_count = territory->member_count};
  uint32_t size = MAX(1, MIN(territory->member_count / FEWEST_COARSE_NODES, LARGEST_COARSE_NODE));
  for (; size && territory->member_count && report.center_count == territory->member_count;
       size /= 8)
    split_by_coarse_nodes(territory, order, size, &report, edits);
  return report;
}
