#include "engine/matrix/labels.h"

#define NARROW_INFINITY (UINT32_C(1) << 31)
#define WIDE_INFINITY (UINT64_C(1) << 63)

typedef struct {
  Labels labels;
  Shard *shard;
  uint32_t thread;
  const Blocks *blocks;
  const Block *block;
  BundleSlot slot;
  bool fits;
} Labelling;

/* No shortest path is longer than all weights together. Returns whether the label fits. */
static inline bool store(Labels labels, size_t index, Weight label) {
  const bool is_finite = label <= MAX_TOTAL_WEIGHT;
  if (labels.is_wide)
    ((uint64_t *)labels.at)[index] = is_finite ? label : WIDE_INFINITY;
  else
    ((uint32_t *)labels.at)[index] = is_finite ? (uint32_t)label : NARROW_INFINITY;
  return labels.is_wide | !is_finite | (label < NARROW_INFINITY / 2);
}

/* For a member whose exits are among the roots. */
static void find_own_label(const Block *block, Exits exits, Weight *label) {
  for (uint32_t lane = 0; lane < block->lanes; lane++) {
    label[lane] = NO_WEIGHT;
    for (const Exit *exit = exits.at; exit < exits.at + exits.count; exit++)
      if (exit->node == block->roots.at[lane]) label[lane] = exit->distance;
  }
}

static void label_side(Labelling *l, Direction side) {
  const Block *block = l->block;
  const size_t lanes = block->lanes, count = span_length(block->members[side]);
  const size_t first =
      block->first_label + (side == INWARD ? lanes * span_length(block->members[OUTWARD]) : 0);
  const size_t member_step = side == INWARD ? 1 : lanes, lane_step = side == INWARD ? count : 1;
  const Member *members = l->blocks->members[side].at + block->members[side].first;
  const Labels labels = l->labels;
  bool fits = true;
  for (size_t i = 0; i < count; i++) {
    lists_prefetch(l->blocks->lists, side,
                   member_position(members[MIN(i + EXITS_AHEAD, count - 1)]));
    Exit own;
    const Exits exits = lists_exits(l->blocks->lists, side, member_position(members[i]), &own);
    Weight label[MOST_LANES];
    if (side == block->rooted_side)
      find_own_label(block, exits, label);
    else
      bundle_label(l->slot.bundle, exits, opposite(side), label);
    for (size_t lane = 0; lane < lanes; lane++)
      fits &= store(labels, first + i * member_step + lane * lane_step, label[lane]);
  }
  l->fits &= fits;
}

/* Where there are separators, distances are long. */
static uint32_t first_level_bytes(const Graph *graph, const Block *block) {
  return graph->weighted ? 4 : block->place == NOWHERE ? 1 : 2;
}

static void label_members(void *context) {
  Labelling *l = context;
  Timeline *timeline = l->shard->timelines;
  const Graph *graph = timeline_seek(timeline, l->thread, timeline_now(timeline));
  const Block *block = l->block;
  Bundle *bundle = l->slot.bundle =
      shard_new_bundle(l->shard, graph, first_level_bytes(graph, block));
  if (block->place != NOWHERE)
    bundle->cell_mask = (CellMask){l->blocks->dissection->places.at, block->place};
  if (block->rooted_side != DIRECTIONS) bundle_keep_direction(bundle, block->rooted_side);
  bundle_sync(bundle, &l->shard->workers[l->thread].bundle, timeline, l->thread,
              timeline_now(timeline), &block->roots);
  shard_note_peak(l->shard);
  for (Direction side = 0; side < DIRECTIONS; side++) label_side(l, side);
  slot_discard(&l->slot);
}

bool labels_find(Labels labels, Shard *shard, uint32_t thread, const Blocks *blocks,
                 const Block *block) {
  Labelling l = {labels, shard, thread, blocks, block, .fits = true};
  budget_work_on(&shard->budget, &l.slot, 0, label_members, &l);
  return l.fits;
}

#define PRODUCT(name) name##_narrow
#define Label uint32_t
#define INFINITE_LABEL NARROW_INFINITY
#include "engine/matrix/product.h"

#define PRODUCT(name) name##_wide
#define Label uint64_t
#define INFINITE_LABEL WIDE_INFINITY
#include "engine/matrix/product.h"

void labels_multiply(Labels labels, Vectors vectors, const Blocks *blocks, size_t member,
                     Words *sums, MatrixRow *row) {
  RESERVE(*sums, blocks->members[INWARD].count);
  (labels.is_wide ? multiply_wide : multiply_narrow)(labels.at, vectors, blocks, member, sums->at,
                                                     row);
  row->is_dense = true;
}
