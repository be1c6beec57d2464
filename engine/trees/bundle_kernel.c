/* Even-Shiloach repair on whole rows; es_tree.c is the plain version. The build defines ENTRY_BITS,
 * KERNEL_NAME and KERNEL_AVX2.
 *
 * 1. A deleted edge makes its deeper end a suspect, in the lanes where the edge was tight.
 * 2. A suspect with no neighbour one level up loses its level, and its children become suspects.
 * 3. Nodes that lost a level take the best offer of their neighbours, and offers spread outward.
 *
 * A node is scanned in full only for a lane whose level changes, which keeps the paper's
 * O(m * depth) for each tree. */
#include "engine/trees/bundle_kernel.h"

#if ENTRY_BITS == 8
typedef uint8_t Entry;
#elif ENTRY_BITS == 16
typedef uint16_t Entry;
#else
typedef uint32_t Entry;
#endif
#define INFINITE_ENTRY ((Entry)-1)

#if KERNEL_AVX2
#include "engine/trees/row_avx2.h"
#else
#include "engine/trees/row_portable.h"
#endif

#define ALL_LANES UINT32_MAX

enum {
  PAGE_ROWS = PAGE_BYTES / sizeof(Row),
  QUICK_SLOTS = 256, /* beyond these, support is sought with a cursor */
  PROBES_AHEAD = 16,
  NODES_AHEAD = 16,
  AWAITS_OFFERS = 1, /* a node's state between steps 2 and 3 */
};

/* A vector store may alias anything, so the hot loops work on a copy of this that nothing points
 * into; the compiler can then keep it in registers. */
typedef struct {
  Row limit; /* the deepest level that may be stored */
  void **pages;
  const Adjacency *adjacency;
  const Node *heads;
  uint32_t *state; /* per node: its suspect lanes, AWAITS_OFFERS, or its key in the queue */
  Node *suspects;
  size_t suspect_count;
  uint64_t rows_scanned, arcs_scanned;
  const void *blank;
  Fence fence;
  Bundle *bundle;
  BundleScratch *scratch;
} Repair;

#define ALWAYS_INLINE __attribute__((always_inline)) static inline

static inline Row *row_at(void *const *pages, Node node) {
  return (Row *)pages[node / PAGE_ROWS] + node % PAGE_ROWS;
}

ALWAYS_INLINE const Node *neighbours(const Repair *r, Node node) {
  return r->heads + (size_t)r->adjacency[node].block * BLOCK_SLOTS;
}

ALWAYS_INLINE Row *row_to_write(const Repair *r, Node node) {
  void **page = &r->pages[node / PAGE_ROWS];
  if (*page == r->blank) {
    *page = page_pool_take(r->bundle->pool);
    r->bundle->page_count++;
  }
  return (Row *)*page + node % PAGE_ROWS;
}

static inline Entry entry_of(const Row *row, uint32_t lane) {
  Entry entry;
  memcpy(&entry, (const char *)row + lane * sizeof entry, sizeof entry);
  return entry;
}

/* What a node offers its neighbours: one level more, or infinity past the limit. */
static inline Row offer_of(Row row, Row limit) {
  return row_erase_equal(row_plus(row, row_of(1)), row, limit);
}

static inline Lanes finite_lanes(Row row) { return ~row_equal(row, row_of(INFINITE_ENTRY)); }

ALWAYS_INLINE void count_scan(Repair *r, uint64_t arcs, Lanes lanes) {
  r->rows_scanned += arcs;
  r->arcs_scanned += arcs * (uint64_t)__builtin_popcount(lanes);
}

/* There must be room for one more suspect, whether or not this is one. */
ALWAYS_INLINE void suspect(Repair *r, Node node, Lanes lanes) {
  const Lanes before = r->state[node];
  r->state[node] = before | lanes;
  r->suspects[r->suspect_count] = node;
  r->suspect_count += (before == 0) & (lanes != 0);
}

/* A repair walks through more memory than a cache holds, and each address that it needs comes from
 * the load before. This starts those loads for the nodes that are next in `list`. Unless it is
 * inlined by force, GCC finds that it has no effect and drops the call. */
ALWAYS_INLINE void look_ahead(const Repair *r, const Node *list, size_t count, size_t at) {
  const size_t last = count - 1, step = NODES_AHEAD;
  __builtin_prefetch(&r->adjacency[list[MIN(at + 3 * step, last)]]);
  __builtin_prefetch(neighbours(r, list[MIN(at + 2 * step, last)]));
  const Node *heads = neighbours(r, list[MIN(at + step, last)]);
  for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
    __builtin_prefetch(row_at(r->pages, heads[slot]));
    __builtin_prefetch(&r->state[heads[slot]]);
  }
}

/* The loads for a list's first nodes, which look_ahead() is too late for. */
ALWAYS_INLINE void look_at_first(const Repair *r, const Node *list, size_t count) {
  for (size_t i = 0; i < MIN(count, (size_t)2 * NODES_AHEAD); i++)
    __builtin_prefetch(neighbours(r, list[i]));
  for (size_t i = 0; i < MIN(count, NODES_AHEAD); i++)
    for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++)
      __builtin_prefetch(row_at(r->pages, neighbours(r, list[i])[slot]));
}

/* Step 1, for one direction of a change. An insertion's end only needs step 3. */
ALWAYS_INLINE void examine(Repair *r, Row tail, Row head_row, Node head, bool inserted) {
  const Row offer = offer_of(tail, r->limit);
  if (!inserted) {
    const Lanes tight = row_equal(offer, head_row) & finite_lanes(offer);
    if (tight) suspect(r, head, tight);
  } else if (row_equal(row_min(offer, head_row), head_row) != ALL_LANES &&
             fence_holds(r->fence, head)) {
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
static Lanes unsupported_at_hub(Bundle *bundle, BundleScratch *scratch, Node hub, const Node *heads,
                                uint32_t degree, Lanes lanes) {
  void *const *pages = bundle->pages.at;
  uint32_t *cursors = hub_cursors(bundle, hub);
  for (Lanes rest = lanes; rest; rest &= rest - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctz(rest);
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

ALWAYS_INLINE Lanes unsupported(Repair *r, Node node, Row own, Lanes lanes) {
  const Node *heads = neighbours(r, node);
  const uint32_t degree = r->adjacency[node].degree;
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

/* Step 2. At most n suspects wait at once, and their list has room for 2n. */
ALWAYS_INLINE void erase_unsupported(Repair *r, Node node_count) {
  for (size_t next = 0; next < r->suspect_count; next++) {
    if (next == node_count) {
      r->suspect_count -= next;
      memmove(r->suspects, r->suspects + next, r->suspect_count * sizeof(Node));
      next = 0;
    }
    look_ahead(r, r->suspects, r->suspect_count, next);
    const Node node = r->suspects[next], *heads = neighbours(r, node);
    const uint32_t degree = r->adjacency[node].degree;
    Row *row = row_at(r->pages, node);
    const Row own = *row, child = offer_of(own, r->limit);
    const Lanes lost = unsupported(r, node, own, r->state[node]);
    r->state[node] = 0;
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
 * whose turn has passed is queued. Returns the lanes in which a level reached the limit. */
ALWAYS_INLINE Lanes take_best_offers(Repair *r) {
  static const Row zero;
  const Nodes lost = r->scratch->lost;
  Lanes at_limit = 0;
  r->scratch->lost.count = 0;
  for (size_t i = 0; i < lost.count; i++) r->state[lost.at[i]] = AWAITS_OFFERS;
  for (size_t i = 0; i < lost.count; i++) {
    look_ahead(r, lost.at, lost.count, i);
    const Node node = lost.at[i], *heads = neighbours(r, node);
    if (r->state[node] != AWAITS_OFFERS) continue;
    const uint32_t degree = r->adjacency[node].degree;
    Row least = row_of(INFINITE_ENTRY), greatest = zero;
    for (uint32_t block = 0; block < degree; block += BLOCK_SLOTS)
      for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = heads[block + slot];
        const Row *row = row_at(r->pages, head), *const compared[] = {row, &zero};
        least = row_min(least, *row);
        greatest = row_max(greatest, *compared[r->state[head] == AWAITS_OFFERS]);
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
  return at_limit;
}

/* In Dijkstra's order a node waits under its least improved level, and each scan is final for some
 * lane; but new trees then cross the graph in a wave each. With a `front`, it waits under its least
 * level, and corrections are finished behind one wave that carries all the lanes. */
ALWAYS_INLINE void improve(const Repair *r, Node node, Row offer, Level front) {
  const Row before = *row_at(r->pages, node), after = row_min(before, offer);
  if (row_equal(before, after) == ALL_LANES || !fence_holds(r->fence, node)) return;
  *row_to_write(r, node) = after;
  const Level key = row_least(front == NO_LEVEL ? row_erase_equal(after, before, after) : after);
  level_queue_push(&r->scratch->queue, node, front == NO_LEVEL ? key : MAX(key, front));
}

/* Step 3 ends. One wave is far quicker in practice but has no bound, so it gives way to Dijkstra's
 * order once it has cost what that order can. Returns the lanes that reached the limit. */
ALWAYS_INLINE Lanes spread_offers(Repair *r, uint32_t new_trees) {
  LevelQueue *queue = &r->scratch->queue;
  Lanes at_limit = 0;
  uint64_t scans = 0, arcs = 0;
  for (Level key; (key = level_queue_take(queue)) != NO_LEVEL;) {
    const bool one_wave = new_trees > 1 && scans < new_trees * r->bundle->page_count * PAGE_ROWS;
    const Nodes taken = queue->taken;
    look_at_first(r, taken.at, taken.count);
    for (size_t i = 0; i < taken.count; i++) {
      look_ahead(r, taken.at, taken.count, i);
      const Node node = taken.at[i], *heads = neighbours(r, node);
      if (!level_queue_claim(queue, node, key)) continue;
      const uint32_t degree = r->adjacency[node].degree;
      const Row own = *row_at(r->pages, node), offer = offer_of(own, r->limit);
      at_limit |= row_equal(own, r->limit);
      for (uint32_t slot = 0; slot < degree; slot++)
        improve(r, heads[slot], offer, one_wave ? key : NO_LEVEL);
      scans++;
      arcs += degree;
    }
  }
  r->rows_scanned += arcs;
  r->arcs_scanned += arcs * MAX(new_trees, 1);
  return at_limit;
}

/* Returns the lanes in which a level reached the limit. */
ALWAYS_INLINE Lanes relabel(Repair *r, const Graph *graph, Lanes planted) {
  r->adjacency = graph->adjacency.at;
  r->heads = graph->heads.at;
  erase_unsupported(r, graph->node_count);
  const Lanes at_limit = take_best_offers(r);
  for (Lanes rest = planted; rest; rest &= rest - 1) {
    const Row root = row_erase(row_of(0), ~(rest & -rest));
    improve(r, r->bundle->roots.at[__builtin_ctz(rest)], root, NO_LEVEL);
  }
  return at_limit | spread_offers(r, (uint32_t)__builtin_popcount(planted));
}

static bool repair(Bundle *bundle, BundleScratch *scratch, Timeline *timeline, uint32_t thread,
                   Time time, Lanes planted) {
  const Entry limit = (Entry)MIN(bundle->depth, INFINITE_ENTRY - 1U);
  Repair r = {.limit = row_of(limit),
              .pages = bundle->pages.at,
              .state = scratch->queue.state.at,
              .suspects = scratch->suspects.at,
              .blank = bundle->pool->blank,
              .fence = bundle->fence,
              .bundle = bundle,
              .scratch = scratch};
  for (Time t = bundle->time; t < time; t++) {
    const Change *change = timeline_change(timeline, t),
                 *later =
                     timeline_change(timeline, MIN(t + NODES_AHEAD, timeline_now(timeline) - 1));
    __builtin_prefetch(row_at(r.pages, later->u));
    __builtin_prefetch(row_at(r.pages, later->v));
    const Row u = *row_at(r.pages, change->u), v = *row_at(r.pages, change->v);
    examine(&r, u, v, change->v, change->after);
    examine(&r, v, u, change->u, change->after);
  }
  count_scan(&r, time - bundle->time, bundle->lanes_in_use);
  const bool has_work = planted || r.suspect_count || scratch->lost.count;
  const bool at_limit = has_work && relabel(&r, timeline_seek(timeline, thread, time), planted);
  scratch->rows_scanned += r.rows_scanned;
  scratch->arcs_scanned += r.arcs_scanned;
  return !at_limit || limit == bundle->depth;
}

static void clear_lanes(Bundle *bundle, Lanes lanes) {
  for (size_t page = 0; page < bundle->pages.count; page++) {
    Row *rows = bundle->pages.at[page];
    if (rows == bundle->pool->blank) continue;
    for (size_t i = 0; i < PAGE_ROWS; i++) rows[i] = row_erase(rows[i], lanes);
  }
}

static inline Level level_of(Entry entry) { return entry == INFINITE_ENTRY ? NO_LEVEL : entry; }

/* For when every sum saturates: the least may still be finite, but too wide for a Entry. */
static Level wide_upper_bound(const Row *x, const Row *y) {
  uint64_t least = NO_LEVEL;
  for (Lanes both = finite_lanes(row_max(*x, *y)); both; both &= both - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctz(both);
    least = MIN(least, (uint64_t)entry_of(x, lane) + entry_of(y, lane));
  }
  return (Level)least;
}

static void bound_probes(const Bundle *bundle, const Probe *probes, size_t count, size_t known,
                         Bounds *bounds) {
  void *const *pages = bundle->pages.at;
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
                         sum == INFINITE_ENTRY ? wide_upper_bound(x, y) : sum};
  }
}

static void sum_probes(const Bundle *bundle, const CellProbe *probes, const uint32_t *picks,
                       size_t count, size_t known, Level *sums) {
  void *const *pages = bundle->pages.at;
  for (size_t i = 0; i < count; i++) {
    const CellProbe *later = &probes[picks[MIN(i + PROBES_AHEAD, known - 1)]];
    __builtin_prefetch(&probes[picks[MIN(i + 2 * (size_t)PROBES_AHEAD, known - 1)]]);
    __builtin_prefetch(row_at(pages, later->x));
    __builtin_prefetch(row_at(pages, later->y));
    const Row *x = row_at(pages, probes[picks[i]].x), *y = row_at(pages, probes[picks[i]].y);
    const Entry sum = row_least(row_plus(*x, *y));
    sums[i] = sum == INFINITE_ENTRY ? wide_upper_bound(x, y) : sum;
  }
}

const BundleKernel KERNEL_NAME = {sizeof(Entry), KERNEL_AVX2,  clear_lanes,
                                  repair,        bound_probes, sum_probes};
