/* Part of both kernels: their rows, and the state of one repair. */
#ifndef DYNDIST_REPAIR_H
#define DYNDIST_REPAIR_H

#include "engine/trees/bundle_kernel.h"

#if ENTRY_BITS == 8
typedef uint8_t Entry;
#elif ENTRY_BITS == 16
typedef uint16_t Entry;
#elif ENTRY_BITS == 32
typedef uint32_t Entry;
#else
typedef uint64_t Entry;
#endif
#define INFINITE_ENTRY ((Entry)-1)

#include ROW_OPERATIONS

#define ALL_LANES (UINT64_MAX >> (MOST_LANES - ROW_LANES))

/* The lanes in which a node may have lost its support. */
#if ROW_LANES > 32
typedef uint64_t Suspicion;
#define SUSPICIONS(scratch) (scratch)->wide_suspicions.at
#else
typedef uint32_t Suspicion;
#define SUSPICIONS(scratch) (scratch)->queue.state.at
#endif

enum {
  PAGE_ROWS = PAGE_BYTES / sizeof(Row),
  QUICK_SLOTS = 256, /* beyond these, support is sought with a cursor */
  PROBES_AHEAD = 16,
  NODES_AHEAD = 16,
  IN_WAVE = 1, /* a node's states in step 3 */
  AWAITS_OFFERS = 2,
  CACHED_PAGES = 256, /* a bundle with no more is not worth fetching ahead */
};

/* A vector store may alias anything, so the hot loops work on a copy of this that nothing points
 * into; the compiler can then keep it in registers. */
typedef struct {
  Row limit; /* the deepest level that may be stored */
  void **pages;
  GraphLists lists;
  Node node_count;
  Lanes growing;         /* those that a wave is counted for */
  uint32_t *state;       /* per node: one of the states, or its key in the queue */
  Suspicion *suspicions; /* per node; all of both are 0 between the steps */
  Node *suspects;
  size_t suspect_count;
  uint64_t rows_scanned, arcs_scanned;
  const void *blank;
  CellMask cell_mask;
  Bundle *bundle;
  BundleScratch *scratch;
} Repair;

static inline Row *row_at(void *const *pages, Node node) {
  return (Row *)pages[node / PAGE_ROWS] + node % PAGE_ROWS;
}

ALWAYS_INLINE void prefetch_row(const Row *row) {
  enum { CACHE_LINE = 64 };
  for (size_t offset = 0; offset < sizeof *row; offset += CACHE_LINE)
    __builtin_prefetch((const char *)row + offset);
}

ALWAYS_INLINE Row *row_to_write(const Repair *r, Node node) {
  void **page = &r->pages[node / PAGE_ROWS];
  if (*page == r->blank) *page = page_pool_take(r->bundle->pool, &r->bundle->holding);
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

static inline Lanes finite_lanes(Row row) {
  return ALL_LANES & ~row_equal(row, row_of(INFINITE_ENTRY));
}

ALWAYS_INLINE void count_scan(Repair *r, uint64_t arcs, Lanes lanes) {
  r->rows_scanned += arcs;
  r->arcs_scanned += arcs * (uint64_t)__builtin_popcountll(lanes);
}

/* There must be room for one more suspect, whether or not this is one. */
ALWAYS_INLINE void suspect(Repair *r, Node node, Lanes lanes) {
  const Suspicion before = r->suspicions[node];
  r->suspicions[node] = before | (Suspicion)lanes;
  r->suspects[r->suspect_count] = node;
  r->suspect_count += (before == 0) & (lanes != 0);
}

/* The position of the suspect whose turn it is. At most n wait at once, and their list has room for
 * 2n. */
ALWAYS_INLINE size_t make_room_for_suspects(Repair *r, size_t next) {
  if (next < r->node_count) return next;
  r->suspect_count -= next;
  memmove(r->suspects, r->suspects + next, r->suspect_count * sizeof(Node));
  return 0;
}

ALWAYS_INLINE Repair repair_of(Bundle *bundle, BundleScratch *scratch, Direction direction) {
  return (Repair){.pages = bundle->pages[direction].at,
                  .state = scratch->queue.state.at,
                  .suspicions = SUSPICIONS(scratch),
                  .suspects = scratch->suspects.at,
                  .blank = bundle->pool->blank,
                  .cell_mask = bundle->cell_mask,
                  .bundle = bundle,
                  .scratch = scratch};
}

ALWAYS_INLINE void read_graph(Repair *r, const Graph *graph) {
  r->lists = graph_lists(graph);
  r->node_count = graph->node_count;
}

/* Gives the first of the lanes level 0 at its root, and returns that. */
ALWAYS_INLINE Node plant_first(const Repair *r, Lanes lanes) {
  const Node root = r->bundle->roots.at[__builtin_ctzll(lanes)];
  Row *row = row_to_write(r, root);
  *row = row_min(*row, row_erase(row_of(0), ~(lanes & -lanes)));
  return root;
}

/* A repair walks through more memory than a cache holds, and each address that it needs comes from
 * the load before. This starts those loads for the nodes that are next in `list`. Unless it is
 * inlined by force, GCC finds that it has no effect and drops the call. */
ALWAYS_INLINE void look_ahead(const Repair *r, const Node *list, size_t count, size_t at,
                              bool for_suspects) {
  if (r->bundle->holding.in_use <= CACHED_PAGES) return;
  const size_t last = count - 1, step = NODES_AHEAD;
  lists_fetch_at(r->lists, list, count, at + 2 * step, step);
  const Node *heads = lists_padded(r->lists, list[MIN(at + step, last)]).heads;
  for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++) {
    prefetch_row(row_at(r->pages, heads[slot]));
  }
  __builtin_prefetch(for_suspects ? (const void *)&r->suspicions[heads[0]] : &r->state[heads[0]]);
}

#endif
