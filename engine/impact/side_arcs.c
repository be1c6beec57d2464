#include "engine/impact/side_arcs.h"

SideArcs side_arcs_of(const ImpactModel *model) {
  size_t count = model->arcs.count + 1;
  SideArcs side = {.starts = NEW(uint32_t, (size_t)model->node_count + 3),
                   .arcs = NEW(SideArc, count)};
  for (size_t level = 0; level < BLOCK_LEVELS; level++, count = count / BLOCK_ITEMS + 1) {
    TreePlace *least = NEW(TreePlace, count);
    side.levels[level] =
        (BlockLevel){least, level ? NEW(TreePlace, count) : least, NEW(uint32_t, count)};
  }
  return side;
}

static void bound_blocks(SideArcs *side, size_t count) {
  for (BlockLevel *level = side->levels + 1; level < side->levels + BLOCK_LEVELS; level++) {
    count /= BLOCK_ITEMS;
    for (size_t block = 0; block < count; block++) {
      TreePlace least = UINT32_MAX, greatest = 0;
      for (size_t i = block * BLOCK_ITEMS; i < (block + 1) * BLOCK_ITEMS; i++) {
        least = MIN(least, level[-1].least[i]);
        greatest = MAX(greatest, level[-1].greatest[i]);
      }
      level->least[block] = least;
      level->greatest[block] = greatest;
    }
  }
}

/* Each place's start comes one later, where it serves as the next free slot. */
static void count_slots(SideArcs *sides, const Tree *tree) {
  const uint32_t *first_out = tree->model->first_arcs, *first_in = tree->model->arcs_in.starts;
  uint32_t *outs = sides[OUTWARD].starts + 1, *ins = sides[INWARD].starts + 1;
  memset(outs, 0, tree->count * sizeof *outs);
  for (TreePlace place = 1; place < tree->count; place++) outs[tree->parents[place]]++;
  uint32_t out = 0, in = 0;
  for (TreePlace place = 0; place < tree->count; place++) {
    const Node node = tree->nodes[place];
    const uint32_t children = outs[place];
    outs[place] = out;
    ins[place] = in;
    out += first_out[node + 1] - first_out[node] - children;
    in += first_in[node + 1] - first_in[node] - (place > 0);
  }
  outs[tree->count] = out;
  ins[tree->count] = in;
}

/* It goes by arcs, and not by places, so that no loop's length has to be guessed. An arc that is of
 * no use keeps its slot, but leads nowhere. Those of the tree go to a spare slot. */
void side_arcs_list(SideArcs *sides, const Tree *tree) {
  const ImpactModel *model = tree->model;
  const SideArcs out = sides[OUTWARD], in = sides[INWARD];
  const TreePlace nowhere = tree->count;
  const uint32_t spare = (uint32_t)model->arcs.count;
  count_slots(sides, tree);
  for (uint32_t number = 0; number < spare; number++) {
    const Arc arc = model->arcs.at[number];
    const TreePlace tail = tree->places[arc.tail], head = tree->places[arc.head];
    const bool is_side = tree->parent_arcs[arc.head] != number,
               is_usable = (tail != nowhere) & (arc.weight != NO_WEIGHT);
    const SideArc side = {tree->distances[arc.tail] + arc.weight - tree->distances[arc.head],
                          number, is_usable ? head : nowhere};
    const uint32_t tree_mask = is_side - 1U, out_slot = out.starts[tail + 1],
                   in_slot = in.starts[head + 1];
    const uint32_t from = out_slot + ((spare - out_slot) & tree_mask),
                   to = in_slot + ((spare - in_slot) & tree_mask);
    out.arcs[from] = side; /* chained to the next, it would be read back, which stalls */
    in.arcs[to] = side;
    out.levels->least[from] = is_usable ? head : tail;
    in.levels->least[to] = is_usable ? tail : head;
    out.starts[tail + 1] = out_slot + is_side;
    in.starts[head + 1] = in_slot + is_side;
  }
  for (Direction side = 0; side < DIRECTIONS; side++)
    bound_blocks(&sides[side], sides[side].starts[nowhere]);
}

/* It does not branch on the places. */
static inline size_t pick_among(const BlockLevel *level, Span items, Span inside, size_t count) {
  for (size_t i = items.first; i < items.end; i++) {
    level->picks[count] = (uint32_t)i;
    count += (level->least[i] < inside.first) | (level->greatest[i] >= inside.end);
  }
  return count;
}

static size_t pick(const BlockLevel *level, const BlockLevel *last, Span items, Span inside) {
  if (span_length(items) <= FEW_SLOTS || level == last) return pick_among(level, items, inside, 0);
  const Span blocks = {(items.first + BLOCK_ITEMS - 1) / BLOCK_ITEMS, items.end / BLOCK_ITEMS};
  const size_t picked_blocks = pick(level + 1, last, blocks, inside);
  size_t count = pick_among(level, (Span){items.first, blocks.first * BLOCK_ITEMS}, inside, 0);
  for (size_t i = 0; i < picked_blocks; i++) {
    const size_t first = (size_t)level[1].picks[i] * BLOCK_ITEMS;
    count = pick_among(level, (Span){first, first + BLOCK_ITEMS}, inside, count);
  }
  return pick_among(level, (Span){blocks.end * BLOCK_ITEMS, items.end}, inside, count);
}

size_t side_arcs_pick(const SideArcs *side, Span slots, Span inside) {
  return pick(side->levels, side->levels + BLOCK_LEVELS - 1, slots, inside);
}
