/* The cut follows Schild and Sommer's inertial flow: line the blobs up along an axis, and take a
 * minimum cut between the two ends. With no coordinates, an axis is the difference between the
 * distances from two far-apart blobs. */
#include "engine/separators/blobs.h"

enum { BLOBS_WORTH_ALL_AXES = 256 };

/* Shares of the nodes: at each end of an axis, then the same for a more even cut. */
#define END_SHARE 0.28
#define EVEN_END_SHARE 0.42
/* Unless one component has this share, a cut between components will do. */
#define GIANT_SHARE 0.75

typedef struct {
  Blobs *blobs;
  Nodes queue;
  Level **levels; /* the blobs'; NO_LEVEL outside the giant component */
  uint64_t giant_nodes;
  Indices positions, order; /* on the axis: by blob, and the giant's blobs in that order */
  double best_score;
  uint64_t best_cut;
} Halving;

/* Appends the component of `start` to the queue, and returns its nodes. */
static uint64_t flood(Halving *h, Level *levels, Blob start) {
  const Network *network = &h->blobs->network;
  uint64_t nodes = 0;
  levels[start] = 0;
  for (size_t next = PUSH(h->queue, start); next < h->queue.count; next++) {
    const Blob blob = h->queue.at[next];
    nodes += blob_size(h->blobs, blob);
    for (uint32_t arc = network->first.at[blob]; arc < network->first.at[blob + 1]; arc++) {
      const Blob head = network->arcs.at[arc].head;
      if (levels[head] != NO_LEVEL) continue;
      levels[head] = levels[blob] + 1;
      PUSH(h->queue, head);
    }
  }
  return nodes;
}

/* Returns the farthest blob. */
static Blob measure_from(Halving *h, Level *levels, Blob pivot) {
  memset(levels, 0xff, h->blobs->count * sizeof *levels);
  h->queue.count = 0;
  flood(h, levels, pivot);
  return h->queue.at[h->queue.count - 1];
}

/* Returns a far blob of the largest component. */
static Blob find_giant(Halving *h) {
  Level *levels = memset(h->levels[0], 0xff, h->blobs->count * sizeof(Level));
  Blob far = 0;
  for (Blob blob = 0; blob < h->blobs->count; blob++) {
    const uint64_t nodes = levels[blob] == NO_LEVEL ? flood(h, levels, blob) : 0;
    if (nodes <= h->giant_nodes) continue;
    h->giant_nodes = nodes;
    far = h->queue.at[h->queue.count - 1];
  }
  return far;
}

/* The giant has its sides. The other components follow in order, so that neighbours stay together:
 * to the lighter side until it has half the nodes, and then to the other. */
static void deal_components(Halving *h) {
  Blobs *blobs = h->blobs;
  Level *levels = h->levels[0];
  uint64_t weights[2] = {0, 0};
  for (Blob blob = 0; blob < blobs->count; blob++)
    if (levels[blob] != NO_LEVEL) weights[blobs->sides.at[blob]] += blob_size(blobs, blob);
  const uint8_t lighter = weights[1] < weights[0];
  for (Blob blob = 0; blob < blobs->count; blob++) {
    if (levels[blob] != NO_LEVEL) continue;
    h->queue.count = 0;
    const uint64_t nodes = flood(h, levels, blob);
    const uint8_t side = 2 * weights[lighter] + nodes <= blobs->nodes.count ? lighter : !lighter;
    weights[side] += nodes;
    for (size_t i = 0; i < h->queue.count; i++) blobs->sides.at[h->queue.at[i]] = side;
  }
}

static void choose_pivots(Halving *h) {
  measure_from(h, h->levels[1], h->queue.at[h->queue.count - 1]);
  Blob aside = h->queue.at[0];
  for (size_t i = 0; i < h->queue.count; i++) {
    const Blob blob = h->queue.at[i];
    if (MIN(h->levels[0][blob], h->levels[1][blob]) > MIN(h->levels[0][aside], h->levels[1][aside]))
      aside = blob;
  }
  measure_from(h, h->levels[3], measure_from(h, h->levels[2], aside));
}

/* A counting sort of the giant's blobs, which are in the queue. */
static void line_up(Halving *h, uint32_t axis) {
  static const int64_t mixes[][2] = {{1, 0}, {0, 1}, {1, 1}, {1, -1}};
  const int64_t bound = 2 * (int64_t)h->queue.count;
  Indices starts = {0};
  EXTEND(starts, 2 * (size_t)bound + 2, 0);
  RESIZE(h->positions, h->queue.count);
  RESIZE(h->order, h->queue.count);
  for (size_t i = 0; i < h->queue.count; i++) {
    const Blob blob = h->queue.at[i];
    h->positions.at[i] =
        (uint32_t)(bound + mixes[axis][0] * ((int64_t)h->levels[0][blob] - h->levels[1][blob]) +
                   mixes[axis][1] * ((int64_t)h->levels[2][blob] - h->levels[3][blob]));
    starts.at[h->positions.at[i] + 1]++;
  }
  for (size_t i = 1; i < starts.count; i++) starts.at[i] += starts.at[i - 1];
  for (size_t i = 0; i < h->queue.count; i++)
    h->order.at[starts.at[h->positions.at[i]]++] = h->queue.at[i];
  RELEASE(starts);
}

/* A cell costs a bundle even if its separator is tiny, so a cut counts as some edges more. */
static double handicap(const Blobs *blobs) {
  return 8.0 * (double)blobs->arc_count / (double)blobs->nodes.count;
}

/* Keeps the cut if it is the sparsest so far, and returns whether it is. */
static bool try_cut(Halving *h, double share, uint64_t limit) {
  Blobs *blobs = h->blobs;
  Network *network = &blobs->network;
  const double total = (double)h->giant_nodes;
  double before = 0;
  for (size_t i = 0; i < h->order.count; i++) {
    const double after = before + blob_size(blobs, h->order.at[i]);
    network->roles.at[h->order.at[i]] = before < share * total        ? ROLE_SOURCE
                                        : after > (1 - share) * total ? ROLE_SINK
                                                                      : ROLE_FREE;
    before = after;
  }
  network_drain(network);
  const uint64_t hopeless =
      h->best_score > 0 ? (uint64_t)MAX(h->best_score / 4 - handicap(blobs), 0.0) : UINT64_MAX;
  limit = MIN(limit, hopeless);
  const uint64_t cut = network_cut(network, limit);
  blobs->least_limit = MAX(blobs->least_limit, MIN(cut, hopeless));
  double beyond = 0;
  for (size_t i = 0; i < h->order.count; i++)
    if (network_is_beyond_cut(network, h->order.at[i])) beyond += blob_size(blobs, h->order.at[i]);
  if (cut > limit || beyond <= 0) return false;
  const double score = ((double)cut + handicap(blobs)) / (beyond / total * (1 - beyond / total));
  if (h->best_score > 0 && score >= h->best_score) return false;
  h->best_score = score;
  h->best_cut = cut;
  for (size_t i = 0; i < h->order.count; i++)
    blobs->sides.at[h->order.at[i]] = network_is_beyond_cut(network, h->order.at[i]);
  return true;
}

static void cut_giant(Halving *h, uint64_t limit) {
  const uint32_t axes = h->queue.count >= BLOBS_WORTH_ALL_AXES ? 4 : 2;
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

uint64_t blobs_halve(Blobs *blobs, uint64_t limit) {
  Halving h = {.blobs = blobs, .levels = blobs->levels};
  for (size_t pivot = 0; pivot < PIVOTS; pivot++) h.levels[pivot] = NEW(Level, blobs->count);
  EXTEND(blobs->sides, blobs->count, 0);
  measure_from(&h, h.levels[0], find_giant(&h));
  if ((double)h.giant_nodes > GIANT_SHARE * (double)blobs->nodes.count) cut_giant(&h, limit);
  deal_components(&h);
  RELEASE(h.queue);
  RELEASE(h.positions);
  RELEASE(h.order);
  return h.best_cut;
}
