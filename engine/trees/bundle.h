/* A bundle is up to MOST_LANES depth-bounded Even-Shiloach trees, built and repaired together.
 *
 * A node's levels in all of them form one row, which a vector instruction or two can process. Trees
 * with neighbouring roots change in the same places, so a bundle costs a few trees' time, and the
 * rows of x and y give the best bounds of all its trees at once. Rows are stored in pages, and only
 * the pages that a tree reaches exist. Levels are exact, so nothing that a bundle answers depends
 * on when it was built or on the kernel that built it.
 *
 * In a directed graph each root has a tree out from it, and one in to it. */
#ifndef DYNDIST_BUNDLE_H
#define DYNDIST_BUNDLE_H

#include "engine/graph/bfs.h"
#include "engine/graph/exits.h"
#include "engine/graph/label_queue.h"
#include "engine/graph/place.h"
#include "engine/trees/level_queue.h"
#include "engine/trees/page_pool.h"
#include "engine/trees/probe.h"

/* Covers fill LANES; a large separator fills more, unless there are weights. */
enum { LANES = 32, MOST_LANES = 64 };

static inline uint32_t most_lanes_in(const Graph *graph) {
  return graph->weighted ? LANES : MOST_LANES;
}

/* A set of lanes, one bit each. */
typedef uint64_t Lanes;

typedef struct {
  Node at[MOST_LANES]; /* NO_NODE in an empty lane */
} Roots;

/* The lanes before the first empty one. */
static inline uint32_t roots_count(const Roots *roots) {
  uint32_t count = 0;
  while (count < MOST_LANES && roots->at[count] != NO_NODE) count++;
  return count;
}

typedef enum { VECTORS_NONE, VECTORS_AVX2, VECTORS_AVX512 } Vectors;

typedef struct BundleKernel BundleKernel;

/* At most a node's least level, without the low bits. Lower bounds stay in cache where rows do not,
 * and hold until some level falls. */
typedef uint16_t LowerBound;

typedef struct {
  const BundleKernel *kernel;
  Vectors vectors;
  PagePool *pool;
  Level depth;        /* NO_LEVEL: unbounded */
  CellMask cell_mask; /* the trees stay inside it; its owner keeps the pointer current */
  Time time;
  Node node_count;
  Roots roots;
  Lanes lanes_in_use;
  bool is_weighted;
  bool is_reversed;     /* its one direction is inward */
  uint32_t directions;  /* that have pages */
  uint32_t bucket_bits; /* about those of a typical weight */
  Pages pages[DIRECTIONS];
  VECTOR(LowerBound) lower_bounds[DIRECTIONS]; /* by node, or empty */
  Holding holding;                             /* the pages that are not blank */
  Table hub_numbers;
  Indices hub_cursors; /* per hub and lane, the slot where support was last found */
  Table hub_parents;   /* by hub and lane, the next node of a walk, until a repair */
  size_t index_bytes;  /* what the pool has been charged for all but the pages */
} Bundle;

/* One thread's, for all its bundles. */
typedef struct {
  Nodes suspects, frontier, lost;
  Words wide_suspicions;
  LevelQueue queue;
  LabelQueue exact_queue;
  uint64_t trees_planted;
  uint64_t rows_scanned; /* arcs, each once for all lanes */
  uint64_t arcs_scanned; /* arcs, once for each tree that needed them */
} BundleScratch;

static inline uint32_t level_bytes_for(uint64_t depth) {
  return depth < UINT8_MAX ? 1 : depth < UINT16_MAX ? 2 : 4;
}

static inline uint32_t weighted_level_bytes_for(Weight depth) {
  return depth < INT16_MAX ? 2 : depth < INT32_MAX ? 4 : 8;
}

uint32_t bundle_level_bytes(const Bundle *bundle);
Vectors bundle_cpu_vectors(void);

/* A bundle with no trees yet, whose levels have 1, 2 or 4 bytes. It takes the narrowest rows that
 * hold its roots and levels, and widens them as needed. `vectors` are for the CPU to grant. */
Bundle *bundle_create(PagePool *pool, uint32_t level_bytes, Vectors vectors, Level depth);
/* The same for a weighted graph, with levels of 2, 4 or 8 bytes, up to LANES roots and no bound on
 * the depth. It has no bundle_bounds(). */
Bundle *bundle_create_weighted(PagePool *pool, uint32_t level_bytes, Vectors vectors,
                               const Graph *graph);

/* For a new bundle that will see no change: it then has only the trees of this direction. */
static inline void bundle_keep_direction(Bundle *bundle, Direction direction) {
  bundle->is_reversed = bundle->directions > 1 && direction == INWARD;
  bundle->directions = 1;
}

void bundle_destroy(Bundle *bundle);

/* Brings the trees to `time`, in the thread's view, and to these roots. All the changes in between
 * are repaired in one pass; for an earlier time, the trees are built again. */
void bundle_sync(Bundle *bundle, BundleScratch *scratch, Timeline *timeline, uint32_t thread,
                 Time time, const Roots *roots);

size_t bundle_bytes(const Bundle *bundle);

/* About what a bundle takes that reaches some of a graph's nodes. */
size_t bundle_bytes_for(Node reached, Node node_count, size_t bytes_in_row);

/* The rows of one direction, for a loop that reads single levels. */
typedef struct {
  void *const *pages;
  uint32_t row_bytes, level_bytes;
} BundleLevels;

BundleLevels bundle_levels(const Bundle *bundle, Direction direction);

static inline const char *bundle_row(BundleLevels levels, Node node) {
  const size_t offset = (size_t)node * levels.row_bytes;
  return (const char *)levels.pages[offset / PAGE_BYTES] + offset % PAGE_BYTES;
}

#define LEVEL_IN_ROW(Type, row, lane)                                                              \
  (((const Type *)(const void *)(row))[lane] == (Type)-1                                           \
       ? NO_WEIGHT                                                                                 \
       : ((const Type *)(const void *)(row))[lane])

static inline Weight bundle_entry(BundleLevels levels, const char *row, uint32_t lane) {
  if (levels.level_bytes == 2) return LEVEL_IN_ROW(uint16_t, row, lane);
  if (levels.level_bytes == 4) return LEVEL_IN_ROW(uint32_t, row, lane);
  return levels.level_bytes == 1 ? LEVEL_IN_ROW(uint8_t, row, lane)
                                 : LEVEL_IN_ROW(uint64_t, row, lane);
}

Level bundle_level(const Bundle *bundle, Node node, uint32_t lane);

/* From the lane's root, or inward to it; NO_WEIGHT if there is no path. */
Weight bundle_distance(const Bundle *bundle, Node node, uint32_t lane, Direction direction);

/* The same over an end's exits, for each lane in use. */
void bundle_label(const Bundle *bundle, Exits exits, Direction direction, Weight *label);

/* For each of `count` probes, the best bounds that the triangle inequality gives over all lanes.
 * The rows of the others among the `known` probes are fetched ahead. */
void bundle_bounds(const Bundle *bundle, const Probe *probes, size_t count, size_t known,
                   Bounds *bounds);

/* The least way from x over a root to y, for up to SUMS_AT_ONCE probes whose numbers are in
 * `picks`. */
enum { SUMS_AT_ONCE = 1024 };
void bundle_sums(const Bundle *bundle, ExitTable table, const Probe *probes, const uint32_t *picks,
                 size_t count, Weight *sums);

/* Takes a pass over all its rows. */
void bundle_store_lower_bounds(Bundle *bundle);

static inline uint32_t bundle_lower_bound_bits(const Bundle *bundle, uint32_t level_bytes) {
  return level_bytes > sizeof(LowerBound) ? bundle->bucket_bits : 0;
}

/* A node's levels without the trees, from a breadth-first search that began at the node. */
void bundle_levels_in(const Bfs *bfs, const Roots *roots, Level *levels);

/* What bundle_bounds() gives for two nodes with these levels. */
Bounds bundle_bounds_of(const Level *x_levels, const Level *y_levels, Level depth);

/* Of the lanes in which the levels of x and y have this finite sum, the one with the least root. */
uint32_t bundle_lane_for(const Bundle *bundle, Node x, Node y, Weight sum);

/* Appends the walk from x to y over the lane's root that bfs_walk_through() gives. */
void bundle_walk(Bundle *bundle, const Graph *graph, Node x, Node y, uint32_t lane, Nodes *walk);

/* The bytes that a bundle with these roots would take, without building it. */
size_t bundle_size(Bfs *bfs, const Graph *graph, const Roots *roots, Level depth);

#endif
