/* The cut follows Schild and Sommer's inertial flow: line the coarse nodes up along an axis, and
 * take a minimum cut between the two ends. With no coordinates, an axis is the difference between
 * the distances from two far-apart coarse nodes. */
#include "engine/separators/coarse_graph.h"

enum { COARSE_NODES_WORTH_ALL_AXES = 256 };

/* Shares of the nodes: at each end of an axis, then the same for a more even cut. */
#define END_SHARE 0.28
#define EVEN_END_SHARE 0.42
/* Unless one component has this share, a cut between components will do. */
#define GIANT_SHARE 0.75

typedef struct {
  CoarseGraph *coarse;
  Nodes queue;
  Level **levels; /* the coarse nodes'; NO_LEVEL outside the giant component */
  uint64_t giant_nodes;
  Indices positions,
      order; /* on the axis: by coarse node, and the giant's coarse nodes in that order */
  double best_score;
  uint64_t best_cut;
} Halving;

/* Appends the component of `start` to the queue, and returns its nodes. */
static uint64_t ms_bfs(Halving *h, Level *levels, CoarseNode start) {
  const FlowNetwork *network = &h->coarse->network;
  uint64_t nodes = 0;
  levels[start] = 0;
  for (size_t next = PUSH(h->queue, start); next < h->queue.count; next++) {
    const CoarseNode coarse_node = h->queue.at[next];
    nodes += coarse_node_size(h->coarse, coarse_node);
    for (uint32_t arc = network->first.at[coarse_node]; arc < network->first.at[coarse_node + 1];
         arc++) {
      const CoarseNode head = network->arcs.at[arc].head;
      if (levels[head] != NO_LEVEL) continue;
      levels[head] = levels[coarse_node] + 1;
      PUSH(h->queue, head);
    }
  }
  return nodes;
}

/* Returns the farthest coarse node. */
static CoarseNode measure_from(Halving *h, Level *levels, CoarseNode pivot) {
  memset(levels, 0xff, h->coarse->count * sizeof *levels);
  h->queue.count = 0;
  ms_bfs(h, levels, pivot);
  return h->queue.at[h->queue.count - 1];
}

/* Returns a far coarse node of the largest component. */
static CoarseNode find_giant(Halving *h) {
  Level *levels = memset(h->levels[0], 0xff, h->coarse->count * sizeof(Level));
  CoarseNode far = 0;
  for (CoarseNode coarse_node = 0; coarse_node < h->coarse->count; coarse_node++) {
    const uint64_t nodes = levels[coarse_node] == NO_LEVEL ? ms_bfs(h, levels, coarse_node) : 0;
    if (nodes <= h->giant_nodes) continue;
    h->giant_nodes = nodes;
    far = h->queue.at[h->queue.count - 1];
  }
  return far;
}

/* The giant has its sides. The other components follow in order, so that neighbours stay together:
 * to the lighter side until it has half the nodes, and then to the other. */
static void deal_components(Halving *h) {
  CoarseGraph *coarse = h->coarse;
  Level *levels = h->levels[0];
  uint64_t weights[2] = {0, 0};
  for (CoarseNode coarse_node = 0; coarse_node < coarse->count; coarse_node++)
    if (levels[coarse_node] != NO_LEVEL)
      weights[coarse->sides.at[coarse_node]] += coarse_node_size(coarse, coarse_node);
  const uint8_t lighter = weights[1] < weights[0];
  for (CoarseNode coarse_node = 0; coarse_node < coarse->count; coarse_node++) {
    if (levels[coarse_node] != NO_LEVEL) continue;
    h->queue.count = 0;
    const uint64_t nodes = ms_bfs(h, levels, coarse_node);
    const uint8_t side = 2 * weights[lighter] + nodes <= coarse->nodes.count ? lighter : !lighter;
    weights[side] += nodes;
    for (size_t i = 0; i < h->queue.count; i++) coarse->sides.at[h->queue.at[i]] = side;
  }
}

static void choose_pivots(Halving *h) {
  measure_from(h, h->levels[1], h->queue.at[h->queue.count - 1]);
  CoarseNode aside = h->queue.at[0];
  for (size_t i = 0; i < h->queue.count; i++) {
    const CoarseNode coarse_node = h->queue.at[i];
    if (MIN(h->levels[0][coarse_node], h->levels[1][coarse_node]) >
        MIN(h->levels[0][aside], h->levels[1][aside]))
      aside = coarse_node;
  }
  measure_from(h, h->levels[3], measure_from(h, h->levels[2], aside));
}

/* A counting sort of the giant's coarse nodes, which are in the queue. */
static void line_up(Halving *h, uint32_t axis) {
  static const int64_t mixes[][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
  const int64_t bound = 2 * (int64_t)h->queue.count;
  Indices starts = {0};
  EXTEND(starts, 2 * (size_t)bound + 2, 0);
  RESIZE(h->positions, h->queue.count);
  RESIZE(h->order, h->queue.count);
  for (size_t i = 0; i < h->queue.count; i++) {
    const CoarseNode coarse_node = h->queue.at[i];
    h->positions.at[i] =
        (uint32_t)(bound +
                   mixes[axis][0] *
                       ((int64_t)h->levels[0][coarse_node] - h->levels[1][coarse_node]) +
                   mixes[axis][1] *
                       ((int64_t)h->levels[2][coarse_node] - h->levels[3][coarse_node]));
    starts.at[h->positions.at[i] + 1]++;
  }
  for (size_t i = 1; i < starts.count; i++) starts.at[i] += starts.at[i - 1];
  for (size_t i = 0; i < h->queue.count; i++)
    h->order.at[starts.at[h->positions.at[i]]++] = h->queue.at[i];
  RELEASE(starts);
}

/* A cell costs a bundle even if its separator is tiny, so a cut counts as some edges more. */
static double handicap(const CoarseGraph *coarse) {
  return 8.0 * (double)coarse->arc_count / (double)coarse->nodes.count;
}

/* Keeps the cut if it is the sparsest so far, and returns whether it is. */
static bool try_cut(Halving *h, double share, uint64_t limit) {
  CoarseGraph *coarse = h->coarse;
  FlowNetwork *network = &coarse->network;
  const double total = (double)h->giant_nodes;
  double before = 0;
  for (size_t i = 0; i < h->order.count; i++) {
    const double after = before + coarse_node_size(coarse, h->order.at[i]);
    network->roles.at[h->order.at[i]] = before < share * total        ? ROLE_SOURCE
                                        : after > (1 - share) * total ? ROLE_SINK
                                                                      : ROLE_FREE;
    before = after;
  }
  flow_drain(network);
  const uint64_t hopeless =
      h->best_score > 0 ? (uint64_t)MAX(h->best_score / 4 - handicap(coarse), 0.0) : UINT64_MAX;
  limit = MIN(limit, hopeless);
  const uint64_t cut = flow_cut(network, limit);
  double beyond = 0;
  for (size_t i = 0; i < h->order.count; i++)
    if (flow_is_beyond_cut(network, h->order.at[i]))
      beyond += coarse_node_size(coarse, h->order.at[i]);
  if (cut > limit || beyond <= 0) return false;
  const double score = ((double)cut + handicap(coarse)) / (beyond / total * (1 - beyond / total));
  if (h->best_score > 0 && score >= h->best_score) return false;
  h->best_score = score;
  h->best_cut = cut;
  for (size_t i = 0; i < h->order.count; i++)
    coarse->sides.at[h->order.at[i]] = flow_is_beyond_cut(network, h->order.at[i]);
  return true;
}

static void cut_giant(Halving *h, uint64_t limit) {
  const uint32_t axes = h->queue.count >= COARSE_NODES_WORTH_ALL_AXES ? 4 : 2;
  uint32_t best_axis = axes;
  choose_pivots(h);
  h->best_cut = limit + 1;
  for (uint32_t axis = 0; axis < axes; axis++) {
    line_up(h, axis);
    if (try_cut(h, END_SHARE, limit)) best_axis = axis;
  }
  if (best_axis == axes) return;
  line_up(h, best_axis);
  try_cut(h, EVEN_END_SHARE, limit);
}

uint64_t coarse_graph_halve(CoarseGraph *coarse, uint64_t limit) {
  Halving h = {.coarse = coarse, .levels = coarse->levels};
  for (size_t pivot = 0; pivot < PIVOTS; pivot++) h.levels[pivot] = NEW(Level, coarse->count);
  EXTEND(coarse->sides, coarse->count, 0);
  measure_from(&h, h.levels[0], find_giant(&h));
  if ((double)h.giant_nodes > GIANT_SHARE * (double)coarse->nodes.count) cut_giant(&h, limit);
  deal_components(&h);
  RELEASE(h.queue);
  RELEASE(h.positions);
  RELEASE(h.order);
  return h.best_cut;
}
