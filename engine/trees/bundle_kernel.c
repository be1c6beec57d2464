/* Even-Shiloach repair on whole rows; es_tree.c is the plain version. The build defines ENTRY_BITS,
 * ROW_LANES, KERNEL_NAME and ROW_OPERATIONS.
 *
 * 1. A deleted edge makes its deeper end a suspect, in the lanes where the edge was tight.
 * 2. A suspect with no neighbour one level up loses its level, and its children become suspects.
 * 3. Nodes that lost a level take the best offer of their neighbours, and offers spread outward.
 *
 * A node is scanned in full only for a lane whose level changes, which keeps the paper's
 * O(m * depth) for each tree. */
#include "engine/trees/row_sums.h"
#include "engine/trees/spread.h"

/* Step 1, for one direction of a change. An insertion's end only needs step 3. */
ALWAYS_INLINE void examine(Repair *r, Row tail, Row head_row, Node head, bool inserted) {
  const Row offer = offer_of(tail, r->limit);
  if (!inserted) {
    const Lanes tight = row_equal(offer, head_row) & finite_lanes(offer);
    if (tight) suspect(r, head, tight);
  } else if (row_differs(row_min(offer, head_row), head_row) &&
             cell_mask_holds(r->cell_mask, head)) {
    PUSH(r->scratch->lost, head);
  }
}

static uint32_t *hub_cursors(Bundle *bundle, Node hub) {
  uint32_t number = table_get(&bundle->hub_numbers, hub);
  if (number == TABLE_ABSENT) {
    number = (uint32_t)bundle->hub_numbers.count;
    EXTEND(bundle->hub_cursors, ((size_t)number + 1) * ROW_LANES, 0xff);
    table_put(&bundle->hub_numbers, hub, number);
  }
  return bundle->hub_cursors.at + (size_t)number * ROW_LANES;
}

/* Resumes each lane's scan where it last stopped. Cursors move down, so the arc that a deletion
 * moves from the end into a gap is never skipped; they wrap round, so insertions do no harm. */
static Lanes unsupported_at_hub(Bundle *bundle, BundleScratch *scratch, Node hub, const Node *heads,
                                uint32_t degree, Lanes lanes) {
  void *const *pages = bundle->pages[OUTWARD].at;
  uint32_t *cursors = hub_cursors(bundle, hub);
  for (Lanes rest = lanes; rest; rest &= rest - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctzll(rest);
    const Entry level = (Entry)(entry_of(row_at(pages, hub), lane) - 1);
    uint32_t slot = MIN(cursors[lane], degree - 1), tried = 0;
    for (; tried < degree && entry_of(row_at(pages, heads[slot]), lane) != level; tried++)
      slot = (slot ? slot : degree) - 1;
    cursors[lane] = slot;
    if (tried < degree) lanes &= ~((Lanes)1 << lane);
    scratch->rows_scanned += tried / BLOCK_SLOTS;
    scratch->arcs_scanned += tried;
  }
  return lanes;
}

ALWAYS_INLINE Lanes unsupported(Repair *r, Node node, Neighbours list, Row own, Lanes lanes) {
  const Node *heads = list.heads;
  const uint32_t degree = list.degree;
  const Row wanted = row_minus(own, row_of(1));
  uint32_t block = 0;
  do {
    count_scan(r, MIN(degree - block, BLOCK_SLOTS), lanes);
    for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++)
      lanes &= ~row_equal(*row_at(r->pages, heads[block + slot]), wanted);
    block += BLOCK_SLOTS;
  } while (block < MIN(degree, QUICK_SLOTS) && lanes);
  if (block >= degree || !lanes) return lanes;
  return unsupported_at_hub(r->bundle, r->scratch, node, heads, degree, lanes);
}

/* Step 2. */
ALWAYS_INLINE void erase_unsupported(Repair *r) {
  for (size_t next = 0; next < r->suspect_count; next++) {
    next = make_room_for_suspects(r, next);
    look_ahead(r, r->suspects, r->suspect_count, next, true);
    const Node node = r->suspects[next];
    const Neighbours list = lists_padded(r->lists, node);
    const Node *heads = list.heads;
    const uint32_t degree = list.degree;
    Row *row = row_at(r->pages, node);
    const Row own = *row, child = offer_of(own, r->limit);
    const Lanes lost = unsupported(r, node, list, own, r->suspicions[node]);
    r->suspicions[node] = 0;
    if (!lost) continue;
    const Lanes parent_in = lost & finite_lanes(child);
    for (uint32_t block = 0; block < degree; block += BLOCK_SLOTS)
      for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = heads[block + slot];
        suspect(r, head, parent_in & row_equal(*row_at(r->pages, head), child));
      }
    *row = row_erase(own, lost);
    PUSH(r->scratch->lost, node);
    count_scan(r, degree, lost);
  }
}

/* Step 3 begins. Nodes lost their levels from the top down, and detours mostly rejoin near the top,
 * so in that order most get their final rows at once. Only a node that can improve a neighbour
 * whose turn has passed joins the wave. Returns the lanes in which a level reached the limit. */
ALWAYS_INLINE Lanes take_best_offers(Repair *r, Wave *wave) {
  static const Row zero;
  const Nodes lost = r->scratch->lost;
  Lanes at_limit = 0;
  r->scratch->lost.count = 0;
  for (size_t i = 0; i < lost.count; i++) r->state[lost.at[i]] = AWAITS_OFFERS;
  for (size_t i = 0; i < lost.count; i++) {
    look_ahead(r, lost.at, lost.count, i, false);
    const Node node = lost.at[i];
    if (r->state[node] != AWAITS_OFFERS) continue;
    const Neighbours list = lists_padded(r->lists, node);
    const Node *heads = list.heads;
    const uint32_t degree = list.degree;
    Row least = row_of(INFINITE_ENTRY), greatest = zero;
    for (uint32_t block = 0; block < degree; block += BLOCK_SLOTS)
      for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = heads[block + slot];
        const Row *row = row_at(r->pages, head), *const compared[] = {row, &zero};
        least = row_min(least, *row);
        greatest = row_max(greatest, *compared[r->state[head] == AWAITS_OFFERS]);
      }
    const Row before = *row_at(r->pages, node), own = row_min(before, offer_of(least, r->limit));
    *row_to_write(r, node) = own;
    at_limit |= row_equal(own, r->limit);
    count_scan(r, degree, ALL_LANES & ~row_equal(before, own));
    const bool spreads = row_differs(row_min(offer_of(own, r->limit), greatest), greatest);
    r->state[node] = spreads * IN_WAVE;
    wave->now[wave->now_count] = node;
    wave->now_count += spreads;
  }
  return at_limit;
}

/* Step 3 ends. A wave is far quicker than Dijkstra's order, but gives way to it once it has cost
 * what that order can. Returns the lanes in which a level reached the limit. */
ALWAYS_INLINE Lanes relabel(Repair *r, const Graph *graph, Lanes planted) {
  enum { SCANS_PER_LOST_NODE = 4 };
  const Nodes *lost = &r->scratch->lost;
  const bool only_deletes = !planted && !lost->count;
  read_graph(r, graph);
  r->growing = planted ? planted : 1;
  erase_unsupported(r);
  const uint64_t most_scans =
      only_deletes
          ? SCANS_PER_LOST_NODE * lost->count
          : (SCANS_PER_LOST_NODE + (uint64_t)__builtin_popcountll(planted)) * graph->node_count;
  Wave wave = {r->suspects, r->scratch->frontier.at, 0, 0};
  Lanes at_limit = take_best_offers(r, &wave);
  for (Lanes rest = planted; rest; rest &= rest - 1) wave_add(r, &wave, plant_first(r, rest));
  at_limit |= planted ? spread_in_wave(r, &wave, most_scans, true)
                      : spread_in_wave(r, &wave, most_scans, false);
  enqueue_all(r, wave.now, wave.now_count);
  enqueue_all(r, wave.later, wave.later_count);
  return at_limit | spread_in_order(r);
}

static bool repair(Bundle *bundle, BundleScratch *scratch, Timeline *timeline, uint32_t thread,
                   Time time, Lanes planted) {
  const Entry limit = (Entry)MIN(bundle->depth, INFINITE_ENTRY - 1U);
  Repair r = repair_of(bundle, scratch, OUTWARD);
  r.limit = row_of(limit);
  for (Time t = bundle->time; t < time; t++) {
    const Change *change = timeline_change(timeline, t),
                 *later =
                     timeline_change(timeline, MIN(t + NODES_AHEAD, timeline_now(timeline) - 1));
    __builtin_prefetch(row_at(r.pages, later->u));
    __builtin_prefetch(row_at(r.pages, later->v));
    const Row u = *row_at(r.pages, change->u), v = *row_at(r.pages, change->v);
    examine(&r, u, v, change->v, !change_deletes(change));
    examine(&r, v, u, change->u, !change_deletes(change));
  }
  count_scan(&r, time - bundle->time, bundle->lanes_in_use);
  const bool has_work = planted || r.suspect_count || scratch->lost.count;
  const bool at_limit = has_work && relabel(&r, timeline_seek(timeline, thread, time), planted);
  scratch->rows_scanned += r.rows_scanned;
  scratch->arcs_scanned += r.arcs_scanned;
  return !at_limit || limit == bundle->depth;
}

static inline Level level_of(Entry entry) { return entry == INFINITE_ENTRY ? NO_LEVEL : entry; }

static void bound_probes(const Bundle *bundle, const Probe *probes, size_t count, size_t known,
                         Bounds *bounds) {
  void *const *pages = bundle->pages[OUTWARD].at;
  const Row infinite = row_of(INFINITE_ENTRY);
  for (size_t i = 0; i < count; i++) {
    if (i + PROBES_AHEAD < known) {
      __builtin_prefetch(row_at(pages, probes[i + PROBES_AHEAD].x));
      __builtin_prefetch(row_at(pages, probes[i + PROBES_AHEAD].y));
    }
    const Row *x = row_at(pages, probes[i].x), *y = row_at(pages, probes[i].y);
    const Row near = row_min(*x, *y), far = row_max(*x, *y);
    /* Complemented, the greatest gap is the least, and an erased lane counts as no gap. */
    const Row gaps = row_erase_equal(row_minus(infinite, row_minus(far, near)), far, infinite);
    const Level gap = (Entry)~row_least(gaps);
    const Level alone = level_of(row_least(row_erase(near, finite_lanes(far))));
    const Entry sum = row_least(row_plus(near, far));
    bounds[i] = (Bounds){lower_bound(bundle->depth, gap, alone),
                         sum == INFINITE_ENTRY ? (Level)wide_least_sum(x, y) : sum};
  }
}

const BundleKernel KERNEL_NAME = {sizeof(Entry), ROW_LANES,  clear_lanes, repair,
                                  bound_probes,  find_label, sum_probes,  store_lower_bounds};
