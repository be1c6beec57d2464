/* The three steps of bundle_kernel.c, with weights, for the trees of each direction in turn.
 *
 * An arc supports its head only from a strictly lower level, so nodes on a cycle of weight 0 cannot
 * hold each other up; they lose their levels, and get them back in step 3. Finite levels stay below
 * FAR_ENTRY, to which weights are cut, so a sum saturates only if it is infinite. */
#include "engine/trees/arc_list.h"
#include "engine/trees/end_sums.h"
#include "engine/trees/wave.h"

#define FAR_ENTRY (INFINITE_ENTRY / 2)

/* A bucket is a few typical weights wide, so that most nodes need not wait in one. */
enum { WIDER_BITS = 2 };
enum { MOST_BUCKETS = 1 << 16, SCANS_PER_ROW = 8, NODES_AT_ONCE = 32 };

typedef struct {
  Repair r;
  const Weight *along, *against; /* of the graph's own lists: away from the roots, and toward */
  Direction direction;
  uint32_t bucket_bits;
  Lanes too_far;
} Trees;

ALWAYS_INLINE const Weight *weights_of(const Trees *t, Node node, bool is_along) {
  const Adjacency adjacency = t->r.lists.adjacency[node];
  if (__builtin_expect(adjacency.degree >= PATCHED, 0))
    return graph_weights_toward(t->r.lists.graph, node,
                                is_along ? t->direction : opposite(t->direction));
  return (is_along ? t->along : t->against) + (size_t)adjacency.block * BLOCK_SLOTS;
}

/* Only NO_WEIGHT has the top bit. */
ALWAYS_INLINE Row across(Row row, Weight weight) {
  return row_plus(row, row_of((Entry)(MIN(weight, FAR_ENTRY) | -(weight >> 63))));
}

ALWAYS_INLINE void fetch_ahead(const Trees *t, const Node *list, size_t count, size_t at,
                               bool for_suspects) {
  if (t->r.bundle->holding.in_use <= CACHED_PAGES) return;
  look_ahead(&t->r, list, count, at, for_suspects);
  const size_t slot =
      (size_t)t->r.lists.adjacency[list[MIN(at + NODES_AHEAD, count - 1)]].block * BLOCK_SLOTS;
  __builtin_prefetch(t->along + slot);
  __builtin_prefetch(t->against + slot);
}

ALWAYS_INLINE Lanes lanes_at_most(Row a, Row b) { return row_equal(row_min(a, b), a); }

ALWAYS_INLINE void note_far_lanes(Trees *t, Row row) {
  t->too_far |= lanes_at_most(row_of(FAR_ENTRY), row) & finite_lanes(row);
}

/* Step 1, for one arc. It is a suspect even if its weight falls, since that may rise again. */
ALWAYS_INLINE void examine(Repair *r, Node tail, Node head, const Change *change) {
  const Row from = *row_at(r->pages, tail), to = *row_at(r->pages, head);
  const Lanes tight = row_equal(across(from, change->before), to) & finite_lanes(to);
  if (tight) suspect(r, head, tight);
  if (row_differs(row_min(across(from, change->after), to), to) &&
      cell_mask_holds(r->cell_mask, head))
    PUSH(r->scratch->lost, head);
}

static Lanes lanes_rooted_at(const Bundle *bundle, Node node) {
  Lanes lanes = 0;
  for (uint32_t lane = 0; lane < ROW_LANES; lane++)
    lanes |= (Lanes)(bundle->roots.at[lane] == node) << lane;
  return lanes;
}

ALWAYS_INLINE Lanes unsupported(Trees *t, Node node, Neighbours list, Row own, Lanes lanes) {
  const Weight *weights = weights_of(t, node, false);
  if (lanes & row_equal(own, row_of(0))) lanes &= ~lanes_rooted_at(t->r.bundle, node);
  for (uint32_t block = 0; block < list.degree && lanes; block += BLOCK_SLOTS) {
    count_scan(&t->r, MIN(list.degree - block, BLOCK_SLOTS), lanes);
    for (uint32_t slot = block; slot < block + BLOCK_SLOTS; slot++)
      lanes &=
          ~lanes_at_most(across(*row_at(t->r.pages, list.heads[slot]), MAX(weights[slot], 1)), own);
  }
  return lanes;
}

/* Step 2. */
ALWAYS_INLINE void erase_unsupported(Trees *t) {
  Repair *r = &t->r;
  for (size_t next = 0; next < r->suspect_count; next++) {
    next = make_room_for_suspects(r, next);
    fetch_ahead(t, r->suspects, r->suspect_count, next, true);
    const Node node = r->suspects[next];
    const Neighbours list = lists_at(r->lists, node);
    Row *row = row_at(r->pages, node);
    const Row own = *row;
    const Lanes lost = unsupported(t, node, list, own, r->suspicions[node] & finite_lanes(own));
    r->suspicions[node] = 0;
    if (!lost) continue;
    const Weight *weights = weights_of(t, node, true);
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      const Row child = *row_at(r->pages, list.heads[slot]);
      suspect(r, list.heads[slot],
              lost & lanes_at_most(across(own, weights[slot]), child) & finite_lanes(child));
    }
    *row = row_erase(own, lost);
    PUSH(r->scratch->lost, node);
    count_scan(r, list.degree, lost);
  }
}

/* Step 3 begins, in the order in which the levels were lost. A node goes on to spread its row only
 * if that can lower a neighbour whose turn has passed. */
ALWAYS_INLINE void take_best_offers(Trees *t, Wave *wave) {
  Repair *r = &t->r;
  const Nodes lost = r->scratch->lost;
  r->scratch->lost.count = 0;
  for (size_t i = 0; i < lost.count; i++) r->state[lost.at[i]] = AWAITS_OFFERS;
  for (size_t i = 0; i < lost.count; i++) {
    fetch_ahead(t, lost.at, lost.count, i, false);
    const Node node = lost.at[i];
    if (r->state[node] != AWAITS_OFFERS) continue;
    const Neighbours list = lists_at(r->lists, node);
    const Weight *against = weights_of(t, node, false), *along = weights_of(t, node, true);
    const Row before = *row_at(r->pages, node);
    Row own = before;
    for (uint32_t slot = 0; slot < list.degree; slot++)
      own = row_min(own, across(*row_at(r->pages, list.heads[slot]), against[slot]));
    bool spreads = false;
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      const Row row = *row_at(r->pages, list.heads[slot]);
      spreads |= row_differs(row_min(across(own, along[slot]), row), row) &
                 (r->state[list.heads[slot]] != AWAITS_OFFERS);
    }
    *row_to_write(r, node) = own;
    note_far_lanes(t, own);
    count_scan(r, list.degree, ALL_LANES & ~row_equal(before, own));
    r->state[node] = spreads * IN_WAVE;
    wave->now[wave->now_count] = node;
    wave->now_count += spreads;
  }
}

/* A tail leaves the wave only as its arcs come up, so an earlier arc that lowers it adds no scan.
 */
ALWAYS_INLINE void offer_along(Trees *t, Wave *wave, const ArcList *arcs, size_t count) {
  Repair *r = &t->r;
  for (size_t i = 0; i < count; i++) prefetch_row(row_at(r->pages, arcs->heads[i]));
  for (size_t i = 0; i < count; i++) {
    const Row offer = across(*row_at(r->pages, arcs->tails[i]), arcs->weights[i]);
    r->state[arcs->tails[i]] = 0;
    offer_in_wave(r, wave, arcs->heads[i], offer, false);
  }
  count_scan(r, count, r->growing);
}

ALWAYS_INLINE void scan_in_wave(Trees *t, Wave *wave, const Node *nodes, size_t node_count) {
  ArcList arcs;
  size_t count = 0;
  for (const Node *node = nodes; node < nodes + node_count; node++) {
    const Neighbours list = lists_at(t->r.lists, *node);
    const Weight *weights = weights_of(t, *node, true);
    uint32_t slot = 0;
    do {
      count = arc_list_add(&arcs, count, *node, (Neighbours){list.heads + slot, list.degree - slot},
                           weights + slot);
      if (count >= LISTED_ARCS) {
        offer_along(t, wave, &arcs, count);
        count = 0;
      }
    } while ((slot += SLOTS_AT_ONCE) < list.degree);
  }
  offer_along(t, wave, &arcs, count);
  for (size_t i = 0; i < node_count; i++) note_far_lanes(t, *row_at(t->r.pages, nodes[i]));
}

/* Odd, so that the state of a node that waits in it lacks the bit IN_WAVE. */
ALWAYS_INLINE Level bucket_of(const Trees *t, Row row) {
  return 2 * (Level)MIN((Weight)row_least(row) >> t->bucket_bits, MOST_BUCKETS) + 1;
}

/* Of up to NODES_AT_ONCE nodes of the wave, lists those that are due in this bucket, and returns
 * their count. The others go to wait in theirs. */
ALWAYS_INLINE size_t pick_due(Trees *t, const Node *nodes, size_t count, Level bucket, Node *due) {
  Repair *r = &t->r;
  Node later[NODES_AT_ONCE];
  Level buckets[NODES_AT_ONCE];
  size_t due_count = 0, later_count = 0;
  for (const Node *node = nodes; node < nodes + count; node++) {
    if (!cell_mask_holds(r->cell_mask, *node) && !leave_wave(r, *node)) continue;
    __builtin_prefetch(t->along + (size_t)r->lists.adjacency[*node].block * BLOCK_SLOTS);
    __builtin_prefetch(lists_likely(r->lists, *node));
    buckets[later_count] = bucket_of(t, *row_at(r->pages, *node));
    const bool waits = buckets[later_count] > bucket;
    due[due_count] = later[later_count] = *node;
    due_count += !waits;
    later_count += waits;
  }
  for (size_t i = 0; i < later_count; i++) {
    r->state[later[i]] = 0;
    level_queue_push(&r->scratch->queue, later[i], buckets[i]);
  }
  return due_count;
}

/* Adds the nearest bucket to the wave, and returns its number. */
ALWAYS_INLINE Level take_bucket(Repair *r, Wave *wave) {
  LevelQueue *queue = &r->scratch->queue;
  const Level bucket = level_queue_take(queue);
  for (size_t i = 0; bucket != NO_LEVEL && i < queue->taken.count; i++)
    if (level_queue_claim(queue, queue->taken.at[i], bucket)) wave_add(r, wave, queue->taken.at[i]);
  return bucket;
}

/* Step 3 ends. One wave serves all lanes. It goes outward from the nearest root, a bucket at a
 * time, and moves on when all corrections behind it are made. That order has no bound, so it stops
 * after `scans_each` for every row that may be involved. */
ALWAYS_INLINE void spread_in_buckets(Trees *t, Wave *wave, uint64_t scans_each, size_t most_rows) {
  Repair *r = &t->r;
  Level bucket = 0;
  size_t next = 0;
  for (uint64_t scans = 0;
       scans < scans_each * MIN(most_rows, r->bundle->holding.in_use * PAGE_ROWS);) {
    if (next == wave->now_count || next + NODES_AT_ONCE > r->node_count) {
      next = wave_drop(wave, next);
      while (!wave->now_count && bucket != NO_LEVEL) bucket = take_bucket(r, wave);
      if (!wave->now_count) break;
    }
    Node due[NODES_AT_ONCE];
    const size_t taken = MIN(wave->now_count - next, NODES_AT_ONCE),
                 due_count = pick_due(t, wave->now + next, taken, bucket, due);
    scan_in_wave(t, wave, due, due_count);
    next += taken;
    scans += due_count;
  }
  wave_drop(wave, next);
  while (take_bucket(r, wave) != NO_LEVEL) continue;
}

/* Dijkstra's order: a node waits under its least improved level, so each scan is final for some
 * lane. */
ALWAYS_INLINE void spread_exactly(Trees *t, const Wave *wave) {
  Repair *r = &t->r;
  LabelQueue *queue = &r->scratch->exact_queue;
  for (size_t i = 0; i < wave->now_count; i++) label_queue_push(queue, (Labelled){0, wave->now[i]});
  for (Labelled next; label_queue_pop(queue, &next);) {
    if (!r->state[next.node] || !leave_wave(r, next.node)) continue;
    const Neighbours list = lists_at(r->lists, next.node);
    const Weight *weights = weights_of(t, next.node, true);
    const Row own = *row_at(r->pages, next.node);
    note_far_lanes(t, own);
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      const Node head = list.heads[slot];
      const Row before = *row_at(r->pages, head),
                after = row_min(before, across(own, weights[slot]));
      if (!row_differs(before, after) || !cell_mask_holds(r->cell_mask, head)) continue;
      *row_to_write(r, head) = after;
      r->state[head] = IN_WAVE;
      label_queue_push(queue, (Labelled){row_least(row_erase_equal(after, before, after)), head});
    }
    count_scan(r, list.degree, 1);
  }
}

ALWAYS_INLINE void relabel(Trees *t, const Graph *graph, Lanes planted) {
  Repair *r = &t->r;
  const Nodes *lost = &r->scratch->lost;
  const bool only_rises = !planted && !lost->count;
  read_graph(r, graph);
  t->along = graph->weights[t->direction].at;
  t->against = graph->weights[graph->directed ? opposite(t->direction) : OUTWARD].at;
  r->growing = planted ? planted : 1;
  erase_unsupported(t);
  const size_t most_rows = only_rises ? lost->count : SIZE_MAX;
  Wave wave = {.now = r->suspects};
  take_best_offers(t, &wave);
  for (Lanes rest = planted; rest; rest &= rest - 1) wave_add(r, &wave, plant_first(r, rest));
  spread_in_buckets(t, &wave, SCANS_PER_ROW + (uint64_t)__builtin_popcountll(planted) / 2,
                    most_rows);
  spread_exactly(t, &wave);
}

static bool repair(Bundle *bundle, BundleScratch *scratch, Timeline *timeline, uint32_t thread,
                   Time time, Lanes planted) {
  bool fits = true;
  for (Direction way = 0; way < bundle->directions && fits; way++) {
    Trees t = {.r = repair_of(bundle, scratch, way),
               .direction = bundle->is_reversed ? INWARD : way,
               .bucket_bits = MIN(bundle->bucket_bits + WIDER_BITS, 63)};
    for (Time at = bundle->time; at < time; at++) {
      const Change *change = timeline_change(timeline, at);
      if (way == OUTWARD) examine(&t.r, change->u, change->v, change);
      if (way == bundle->directions - 1) examine(&t.r, change->v, change->u, change);
    }
    count_scan(&t.r, time - bundle->time, bundle->lanes_in_use);
    if (planted || t.r.suspect_count || scratch->lost.count)
      relabel(&t, timeline_seek(timeline, thread, time), planted);
    scratch->rows_scanned += t.r.rows_scanned;
    scratch->arcs_scanned += t.r.arcs_scanned;
    fits = !t.too_far || sizeof(Entry) == sizeof(Weight);
  }
  return fits;
}

const BundleKernel KERNEL_NAME = {sizeof(Entry), ROW_LANES,  clear_lanes, repair,
                                  NULL,          find_label, sum_ends,    store_lower_bounds};
