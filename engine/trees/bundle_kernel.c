/* Even-Shiloach repair on whole rows; es_tree.c is the plain version. The build defines CELL_BITS,
 * KERNEL_NAME and KERNEL_AVX2.
 *
 * 1. A deleted edge makes its deeper end a suspect, in the lanes where the edge was tight.
 * 2. A suspect with no neighbour one level up loses its level, and its children become suspects.
 * 3. Nodes that lost a level take the best offer of their neighbours, and offers spread outward.
 *
 * A node is scanned in full only for a lane whose level changes, which keeps the paper's
 * O(m * depth) for each tree. */
#include "engine/trees/bundle_kernel.h"

#if CELL_BITS == 8
typedef uint8_t Cell;
#elif CELL_BITS == 16
typedef uint16_t Cell;
#else
typedef uint32_t Cell;
#endif
#define INFINITE_CELL ((Cell)-1)

#if KERNEL_AVX2
#include "engine/trees/row_avx2.h"
#else
#include "engine/trees/row_portable.h"
#endif

#define ALL_LANES UINT32_MAX

enum {
  PAGE_ROWS = PAGE_BYTES / sizeof(Row),
  QUICK_SLOTS = 64, /* beyond these, support is sought with a cursor */
  PROBES_AHEAD = 16,
  NODES_AHEAD = 10,
  AWAITS_OFFERS = 1, /* a node's state between steps 2 and 3 */
};

typedef struct {
  Row limit; /* the deepest level that may be stored */
  Bundle *bundle;
  void **pages;
  BundleScratch *scratch;
  uint32_t *state; /* per node: its suspect lanes, AWAITS_OFFERS, or its key in the queue */
  const Graph *graph;
} Repair;

static inline Row *row_at(void *const *pages, Node node) {
  return (Row *)pages[node / PAGE_ROWS] + node % PAGE_ROWS;
}

static inline Row *row_to_write(const Repair *r, Node node) {
  void **page = &r->pages[node / PAGE_ROWS];
  if (*page == r->bundle->pool->blank) {
    *page = page_pool_take(r->bundle->pool);
    r->bundle->page_count++;
  }
  return (Row *)*page + node % PAGE_ROWS;
}

static inline Cell cell_of(const Row *row, uint32_t lane) {
  Cell cell;
  memcpy(&cell, (const char *)row + lane * sizeof cell, sizeof cell);
  return cell;
}

/* What a node offers its neighbours: one level more, or infinity past the limit. */
static inline Row offer_of(Row row, Row limit) {
  return row_erase_equal(row_plus(row, row_of(1)), row, limit);
}

static inline Lanes finite_lanes(Row row) { return ~row_equal(row, row_of(INFINITE_CELL)); }

static inline void count_scan(const Repair *r, uint64_t arcs, Lanes lanes) {
  r->scratch->rows_scanned += arcs;
  r->scratch->arcs_scanned += arcs * (uint64_t)__builtin_popcount(lanes);
}

/* There must be room for one more suspect, whether or not this is one. */
static inline void suspect(const Repair *r, Node node, Lanes lanes) {
  Nodes *suspects = &r->scratch->suspects;
  const Lanes before = r->state[node];
  r->state[node] = before | lanes;
  suspects->at[suspects->count] = node;
  suspects->count += (before == 0) & (lanes != 0);
}

/* A repair walks through more memory than a cache holds, and each address that it needs comes from
 * the load before. This starts those loads for the nodes that are next in `list`. Unless it is
 * inlined by force, GCC finds that it has no effect and drops the call. */
__attribute__((always_inline)) static inline void look_ahead(const Repair *r, const Nodes *list,
                                                             size_t at) {
  const size_t last = list->count - 1, step = NODES_AHEAD;
  __builtin_prefetch(&r->graph->adjacency.at[list->at[MIN(at + 3 * step, last)]]);
  __builtin_prefetch(graph_neighbours(r->graph, list->at[MIN(at + 2 * step, last)]));
  const Node *heads = graph_neighbours(r->graph, list->at[MIN(at + step, last)]);
  for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
    __builtin_prefetch(row_at(r->pages, heads[slot]));
    __builtin_prefetch(&r->state[heads[slot]]);
  }
}

/* Step 1, for one direction of a change. An insertion's end only needs step 3. */
static inline void examine(const Repair *r, Row tail, Row head_row, Node head, bool inserted) {
  const Row offer = offer_of(tail, r->limit);
  if (!inserted) {
    const Lanes tight = row_equal(offer, head_row) & finite_lanes(offer);
    if (tight) suspect(r, head, tight);
  } else if (row_equal(row_min(offer, head_row), head_row) != ALL_LANES) {
    PUSH(r->scratch->lost, head);
  }
}

static uint32_t *hub_cursors(Bundle *bundle, Node hub) {
  uint32_t number = table_get(&bundle->hub_numbers, hub);
  if (number == TABLE_ABSENT) {
    number = (uint32_t)bundle->hub_numbers.count;
    EXTEND(bundle->hub_cursors, ((size_t)number + 1) * LANES, 0xff);
    table_put(&bundle->hub_numbers, hub, number);
  }
  return bundle->hub_cursors.at + (size_t)number * LANES;
}

/* Resumes each lane's scan where it last stopped. Cursors move down, so the arc that a deletion
 * moves from the end into a gap is never skipped; they wrap round, so insertions do no harm. */
static Lanes unsupported_at_hub(const Repair *r, Node hub, const Row *wanted, Lanes lanes) {
  const Node *heads = graph_neighbours(r->graph, hub);
  const uint32_t degree = graph_degree(r->graph, hub);
  uint32_t *cursors = hub_cursors(r->bundle, hub);
  for (Lanes rest = lanes; rest; rest &= rest - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctz(rest);
    const Cell level = cell_of(wanted, lane);
    uint32_t slot = MIN(cursors[lane], degree - 1), tried = 0;
    for (; tried < degree && cell_of(row_at(r->pages, heads[slot]), lane) != level; tried++)
      slot = (slot ? slot : degree) - 1;
    cursors[lane] = slot;
    if (tried < degree) lanes &= ~((Lanes)1 << lane);
    count_scan(r, tried, 1);
  }
  return lanes;
}

static inline Lanes unsupported(const Repair *r, Node node, Row own, Lanes lanes) {
  const Node *heads = graph_neighbours(r->graph, node);
  const uint32_t degree = graph_degree(r->graph, node);
  const Row wanted = row_minus(own, row_of(1));
  uint32_t block = 0;
  do {
    count_scan(r, BLOCK_SLOTS, lanes);
    for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++)
      lanes &= ~row_equal(*row_at(r->pages, heads[block + slot]), wanted);
    block += BLOCK_SLOTS;
  } while (block < MIN(degree, QUICK_SLOTS) && lanes);
  if (block >= degree || !lanes) return lanes;
  const Row copy = wanted; /* leaves `wanted` in registers */
  return unsupported_at_hub(r, node, &copy, lanes);
}

/* Step 2. At most n suspects wait at once, and their list has room for 2n. */
static void erase_unsupported(const Repair *r) {
  Nodes *suspects = &r->scratch->suspects;
  for (size_t next = 0; next < suspects->count; next++) {
    if (next == r->graph->node_count) {
      suspects->count -= next;
      memmove(suspects->at, suspects->at + next, suspects->count * sizeof(Node));
      next = 0;
    }
    look_ahead(r, suspects, next);
    const Node node = suspects->at[next], *heads = graph_neighbours(r->graph, node);
    Row *row = row_at(r->pages, node);
    const Row own = *row, child = offer_of(own, r->limit);
    const Lanes lost = unsupported(r, node, own, r->state[node]);
    r->state[node] = 0;
    if (!lost) continue;
    *row = row_erase(own, lost);
    PUSH(r->scratch->lost, node);
    const Lanes parent_in = lost & finite_lanes(child);
    const uint32_t degree = graph_degree(r->graph, node);
    for (uint32_t block = 0; block < degree; block += BLOCK_SLOTS)
      for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = heads[block + slot];
        suspect(r, head, parent_in & row_equal(*row_at(r->pages, head), child));
      }
    count_scan(r, degree, lost);
  }
  suspects->count = 0;
}

/* Step 3 begins. Nodes lost their levels from the top down, and detours mostly rejoin near the top,
 * so in that order most get their final rows at once. Only a node that can improve a neighbour
 * whose turn has passed is queued. Returns the lanes in which a level reached the limit. */
static Lanes take_best_offers(const Repair *r) {
  static const Row zero;
  Nodes *lost = &r->scratch->lost;
  Lanes at_limit = 0;
  for (size_t i = 0; i < lost->count; i++) r->state[lost->at[i]] = AWAITS_OFFERS;
  for (size_t i = 0; i < lost->count; i++) {
    look_ahead(r, lost, i);
    const Node node = lost->at[i], *heads = graph_neighbours(r->graph, node);
    if (r->state[node] != AWAITS_OFFERS) continue;
    const uint32_t degree = graph_degree(r->graph, node);
    Row least = row_of(INFINITE_CELL), greatest = zero;
    for (uint32_t block = 0; block < degree; block += BLOCK_SLOTS)
      for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = heads[block + slot];
        const Row *row = row_at(r->pages, head);
        least = row_min(least, *row);
        greatest = row_max(greatest, *(r->state[head] == AWAITS_OFFERS ? &zero : row));
      }
    r->state[node] = 0;
    const Row before = *row_at(r->pages, node), own = row_min(before, offer_of(least, r->limit));
    *row_to_write(r, node) = own;
    at_limit |= row_equal(own, r->limit);
    count_scan(r, degree, ~row_equal(before, own));
    const Row lowered = row_min(offer_of(own, r->limit), greatest);
    if (row_equal(lowered, greatest) == ALL_LANES) continue;
    level_queue_push(&r->scratch->queue, node, row_least(row_erase_equal(own, lowered, greatest)));
  }
  lost->count = 0;
  return at_limit;
}

/* In Dijkstra's order a node waits under its least improved level, and each scan is final for some
 * lane; but new trees then cross the graph in a wave each. With a `front`, it waits under its least
 * level, and corrections are finished behind one wave that carries all the lanes. */
static inline void improve(const Repair *r, Node node, Row offer, Level front) {
  const Row before = *row_at(r->pages, node), after = row_min(before, offer);
  if (row_equal(before, after) == ALL_LANES) return;
  *row_to_write(r, node) = after;
  const Level key = row_least(front == NO_LEVEL ? row_erase_equal(after, before, after) : after);
  level_queue_push(&r->scratch->queue, node, front == NO_LEVEL ? key : MAX(key, front));
}

/* Step 3 ends. One wave is far quicker in practice but has no bound, so it gives way to Dijkstra's
 * order once it has cost what that order can. Returns the lanes that reached the limit. */
static Lanes spread_offers(const Repair *r, uint32_t new_trees) {
  LevelQueue *queue = &r->scratch->queue;
  Lanes at_limit = 0;
  uint64_t scans = 0, arcs = 0;
  for (Level key; (key = level_queue_take(queue)) != NO_LEVEL;) {
    const bool one_wave = new_trees > 1 && scans < new_trees * r->bundle->page_count * PAGE_ROWS;
    for (size_t i = 0; i < queue->taken.count; i++) {
      look_ahead(r, &queue->taken, i);
      const Node node = queue->taken.at[i], *heads = graph_neighbours(r->graph, node);
      if (!level_queue_claim(queue, node, key)) continue;
      const uint32_t degree = graph_degree(r->graph, node);
      const Row own = *row_at(r->pages, node), offer = offer_of(own, r->limit);
      at_limit |= row_equal(own, r->limit);
      for (uint32_t slot = 0; slot < degree; slot++)
        improve(r, heads[slot], offer, one_wave ? key : NO_LEVEL);
      scans++;
      arcs += degree;
    }
  }
  r->scratch->rows_scanned += arcs;
  r->scratch->arcs_scanned += arcs * MAX(new_trees, 1);
  return at_limit;
}

static bool repair(Bundle *bundle, BundleScratch *scratch, Timeline *timeline, Time time,
                   Lanes planted) {
  const Cell limit = (Cell)MIN(bundle->depth, INFINITE_CELL - 1U);
  Repair r = {row_of(limit), bundle, bundle->pages.at, scratch, scratch->queue.state.at, NULL};
  for (Time t = bundle->time; t < time; t++) {
    const Change *change = timeline_change(timeline, t);
    const Row u = *row_at(r.pages, change->u), v = *row_at(r.pages, change->v);
    examine(&r, u, v, change->v, change->after);
    examine(&r, v, u, change->u, change->after);
  }
  count_scan(&r, time - bundle->time, bundle->lanes_in_use);
  if (!planted && !scratch->suspects.count && !scratch->lost.count) return true;

  r.graph = timeline_seek(timeline, scratch->thread, time);
  erase_unsupported(&r);
  Lanes at_limit = take_best_offers(&r);
  for (Lanes rest = planted; rest; rest &= rest - 1) {
    const Row root = row_erase(row_of(0), ~(rest & -rest));
    improve(&r, bundle->roots.at[__builtin_ctz(rest)], root, NO_LEVEL);
  }
  at_limit |= spread_offers(&r, (uint32_t)__builtin_popcount(planted));
  return !at_limit || limit == bundle->depth;
}

static void clear_lanes(Bundle *bundle, Lanes lanes) {
  for (size_t page = 0; page < bundle->pages.count; page++) {
    Row *rows = bundle->pages.at[page];
    if (rows == bundle->pool->blank) continue;
    for (size_t i = 0; i < PAGE_ROWS; i++) rows[i] = row_erase(rows[i], lanes);
  }
}

static inline Level level_of(Cell cell) { return cell == INFINITE_CELL ? NO_LEVEL : cell; }

/* For when every sum saturates: the least may still be finite, but too wide for a Cell. */
static Level wide_upper_bound(const Row *x, const Row *y) {
  uint64_t least = NO_LEVEL;
  for (Lanes both = finite_lanes(row_max(*x, *y)); both; both &= both - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctz(both);
    least = MIN(least, (uint64_t)cell_of(x, lane) + cell_of(y, lane));
  }
  return (Level)least;
}

static void bound_probes(const Bundle *bundle, const Probe *probes, size_t count, size_t known,
                         Bounds *bounds) {
  void *const *pages = bundle->pages.at;
  const Row infinite = row_of(INFINITE_CELL);
  for (size_t i = 0; i < count; i++) {
    if (i + PROBES_AHEAD < known) {
      __builtin_prefetch(row_at(pages, probes[i + PROBES_AHEAD].x));
      __builtin_prefetch(row_at(pages, probes[i + PROBES_AHEAD].y));
    }
    const Row *x = row_at(pages, probes[i].x), *y = row_at(pages, probes[i].y);
    const Row near = row_min(*x, *y), far = row_max(*x, *y);
    /* Complemented, the greatest gap is the least, and an erased lane counts as no gap. */
    const Row gaps = row_erase_equal(row_minus(infinite, row_minus(far, near)), far, infinite);
    const Level gap = (Cell)~row_least(gaps);
    const Level alone = level_of(row_least(row_erase(near, finite_lanes(far))));
    const Cell sum = row_least(row_plus(near, far));
    bounds[i] = (Bounds){lower_bound(bundle->depth, gap, alone),
                         sum == INFINITE_CELL ? wide_upper_bound(x, y) : sum};
  }
}

const BundleKernel KERNEL_NAME = {sizeof(Cell), KERNEL_AVX2, clear_lanes, repair, bound_probes};
