#include "engine/matrix/blocks.h"

#include "engine/base/radix.h"

/* An exit in an outer cell is seen from an inner one's. */
static bool needs_member(const Place *places, Exits exits, uint32_t number) {
  const Place own = places[exits.at[number].node];
  for (uint32_t i = 0; i < exits.count; i++) {
    const Place other = places[exits.at[i].node];
    if (exits.at[i].distance != NO_WEIGHT &&
        (other == own ? i < number : own != NOWHERE && place_holds(own, other)))
      return false;
  }
  return exits.at[number].distance != NO_WEIGHT;
}

/* Within a cell they go by their exits' numbers, so that a bundle's roots are close together. */
static void list_members(Blocks *b, Direction side, Span positions) {
  const Place *places = b->dissection->places.at;
  Words by_node = {0}, *by_place = &b->members[side];
  by_place->count = 0;
  for (uint32_t position = (uint32_t)positions.first; position < positions.end; position++) {
    lists_prefetch(b->lists, side, MIN(position + EXITS_AHEAD, positions.end - 1));
    Exit own;
    const Exits exits = lists_exits(b->lists, side, position, &own);
    for (uint32_t i = 0; i < exits.count; i++)
      if (needs_member(places, exits, i)) PUSH(by_node, pair_key(exits.at[i].node, position));
  }
  radix_sort(&by_node);
  for (uint32_t i = 0; i < by_node.count; i++)
    PUSH(*by_place, pair_key(places[by_node.at[i] >> 32], i));
  radix_sort(by_place);
  for (uint64_t *key = by_place->at; key < by_place->at + by_place->count; key++)
    *key = pair_key((Place)(*key >> 32), (uint32_t)by_node.at[(uint32_t)*key]);
  RELEASE(by_node);
}

static size_t members_below(const Blocks *b, Direction side, uint64_t place) {
  const Words *members = &b->members[side];
  return place > UINT32_MAX ? members->count
                            : words_below(members->at, members->count, place << 32);
}

/* With no roots yet. */
static Block block_at(const Blocks *b, Place place) {
  const uint64_t reach = MAX(place_reach(place), 1);
  Block block = {.place = place, .rooted_side = DIRECTIONS};
  memset(&block.roots, 0xff, sizeof block.roots);
  for (Direction side = 0; side < DIRECTIONS; side++)
    block.members[side] = (Span){members_below(b, side, place + UINT64_C(1) - reach),
                                 members_below(b, side, place + reach)};
  return block;
}

static bool has_pairs(const Block *block) {
  return span_length(block->members[OUTWARD]) && span_length(block->members[INWARD]);
}

/* Returns false, having added none, if they do not fit. */
static bool add_roots(const Blocks *b, Block *block, Member member, uint32_t most_lanes) {
  Exit own;
  const Exits exits = lists_exits(b->lists, block->rooted_side, member_position(member), &own);
  if (block->lanes + exits.count > most_lanes) return false;
  for (const Exit *exit = exits.at; exit < exits.at + exits.count; exit++) {
    if (exit->distance == NO_WEIGHT || b->dissection->places.at[exit->node] != block->place)
      continue;
    uint32_t lane = 0;
    while (lane < block->lanes && block->roots.at[lane] != exit->node) lane++;
    block->roots.at[lane] = exit->node;
    block->lanes += lane == block->lanes;
  }
  return true;
}

static void add_whole_cell(Blocks *b, Block cell, uint32_t most_lanes) {
  const Direction side = cell.rooted_side =
      span_length(cell.members[OUTWARD]) <= span_length(cell.members[INWARD]) ? OUTWARD : INWARD;
  for (size_t next = cell.members[side].first; has_pairs(&cell) && next < cell.members[side].end;) {
    Block block = cell;
    block.members[side].first = next;
    while (next < cell.members[side].end &&
           add_roots(b, &block, b->members[side].at[next], most_lanes))
      next++;
    block.members[side].end = next;
    PUSH(b->blocks, block);
  }
}

static void add_cell(Blocks *b, CellId cell, uint32_t most_lanes) {
  const Cell *shape = &b->dissection->cells.at[cell];
  Block block = block_at(b, shape->place);
  if (!has_pairs(&block)) return;
  if (!dissection_is_split(b->dissection, cell)) {
    add_whole_cell(b, block, most_lanes);
    return;
  }
  for (size_t bundle = 0; bundle < shape->bundles.count; bundle++) {
    block.roots = shape->bundles.at[bundle];
    block.lanes = roots_count(&block.roots);
    PUSH(b->blocks, block);
  }
  for (uint32_t half = 0; half < 2; half++) add_cell(b, shape->halves + half, most_lanes);
}

void blocks_list(Blocks *b, const Graph *graph, Span sources) {
  list_members(b, OUTWARD, sources);
  list_members(b, INWARD, (Span){0, b->lists->nodes[INWARD].count});
  b->blocks.count = 0;
  add_cell(b, TOP_CELL, most_lanes_in(graph));
  add_whole_cell(b, block_at(b, NOWHERE), most_lanes_in(graph));
}

void blocks_release(Blocks *b) {
  for (Direction side = 0; side < DIRECTIONS; side++) RELEASE(b->members[side]);
  RELEASE(b->blocks);
}
