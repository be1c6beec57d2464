#include "engine/trees/bundle.h"

#include "engine/graph/walk.h"
#include "engine/trees/bundle_kernel.h"

Vectors bundle_cpu_vectors(void) {
#ifdef DYNDIST_X86_KERNELS
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return VECTORS_NONE;
  return __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") ? VECTORS_AVX512
                                                                                  : VECTORS_AVX2;
#else
  return VECTORS_NONE;
#endif
}

typedef struct {
  const BundleKernel *kernel;
  Vectors needs;
} KernelChoice;

static const KernelChoice weighted_kernels[] = {
#ifdef DYNDIST_X86_KERNELS
    {&weighted_avx2_16x16, VECTORS_AVX2},     {&weighted_avx512_16x32, VECTORS_AVX512},
    {&weighted_avx2_16x32, VECTORS_AVX2},     {&weighted_avx2_32x8, VECTORS_AVX2},
    {&weighted_avx512_32x16, VECTORS_AVX512}, {&weighted_avx2_32x16, VECTORS_AVX2},
    {&weighted_avx512_32x32, VECTORS_AVX512}, {&weighted_avx2_32x32, VECTORS_AVX2},
    {&weighted_avx512_64x8, VECTORS_AVX512},  {&weighted_avx2_64x8, VECTORS_AVX2},
    {&weighted_avx512_64x16, VECTORS_AVX512}, {&weighted_avx2_64x16, VECTORS_AVX2},
    {&weighted_avx512_64x32, VECTORS_AVX512}, {&weighted_avx2_64x32, VECTORS_AVX2},
#endif
    {&weighted_portable_16x32, VECTORS_NONE}, {&weighted_portable_32x32, VECTORS_NONE},
    {&weighted_portable_64x32, VECTORS_NONE}};

static const KernelChoice unweighted_kernels[] = {
#ifdef DYNDIST_X86_KERNELS
    {&kernel_avx2_8x16, VECTORS_AVX2},      {&kernel_avx2_8x32, VECTORS_AVX2},
    {&kernel_avx512_8x64, VECTORS_AVX512},  {&kernel_avx2_8x64, VECTORS_AVX2},
    {&kernel_avx2_16x8, VECTORS_AVX2},      {&kernel_avx2_16x16, VECTORS_AVX2},
    {&kernel_avx512_16x32, VECTORS_AVX512}, {&kernel_avx2_16x32, VECTORS_AVX2},
    {&kernel_avx512_16x64, VECTORS_AVX512}, {&kernel_avx2_16x64, VECTORS_AVX2},
#endif
    {&kernel_portable_8x32, VECTORS_NONE},  {&kernel_portable_8x64, VECTORS_NONE},
    {&kernel_portable_16x32, VECTORS_NONE}, {&kernel_portable_16x64, VECTORS_NONE},
    {&kernel_portable_32x32, VECTORS_NONE}, {&kernel_portable_32x64, VECTORS_NONE}};

/* The first that is wide enough. */
static const BundleKernel *kernel_for(const Bundle *bundle, uint32_t level_bytes, uint32_t lanes) {
  const KernelChoice *choice = bundle->is_weighted ? weighted_kernels : unweighted_kernels;
  while (choice->needs > bundle->vectors || choice->kernel->level_bytes < level_bytes ||
         choice->kernel->lanes < lanes)
    choice++;
  return choice->kernel;
}

uint32_t bundle_level_bytes(const Bundle *bundle) { return bundle->kernel->level_bytes; }

static size_t row_bytes(const Bundle *bundle) {
  return (size_t)bundle->kernel->lanes * bundle->kernel->level_bytes;
}

static size_t pages_for(Node node_count, size_t bytes_in_row) {
  return node_count * bytes_in_row / PAGE_BYTES + 1;
}

static void charge_index(Bundle *bundle) {
  const size_t bytes =
      sizeof *bundle + bundle->holding.pages.room * sizeof(void *) +
      bundle->directions *
          (bundle->pages->room * sizeof(void *) + bundle->lower_bounds->room * sizeof(LowerBound)) +
      bundle->hub_cursors.room * sizeof(uint32_t) + bundle->hub_numbers.room * sizeof(TableEntry);
  if (bytes != bundle->index_bytes)
    page_pool_charge(bundle->pool, (ptrdiff_t)bytes - (ptrdiff_t)bundle->index_bytes);
  bundle->index_bytes = bytes;
}

static void forget_trees(Bundle *bundle) {
  page_pool_give(bundle->pool, &bundle->holding);
  for (Direction way = 0; way < bundle->directions; way++)
    bundle->pages[way].count = bundle->lower_bounds[way].count = 0;
  bundle->lanes_in_use = bundle->hub_cursors.count = 0;
  table_release(&bundle->hub_numbers);
  memset(&bundle->roots, 0xff, sizeof bundle->roots);
}

static Bundle *create(Bundle form, uint32_t level_bytes) {
  Bundle *bundle = NEW(Bundle, 1);
  *bundle = form;
  bundle->kernel = kernel_for(bundle, level_bytes, 1);
  forget_trees(bundle);
  return bundle;
}

Bundle *bundle_create(PagePool *pool, uint32_t level_bytes, Vectors vectors, Level depth) {
  return create((Bundle){.vectors = vectors, .pool = pool, .depth = depth, .directions = 1},
                level_bytes);
}

/* A mean of logarithms, which a few huge weights do not sway. */
static uint32_t typical_bits(const Graph *graph) {
  enum { SAMPLES = 64 };
  uint32_t bits = 0, count = 0;
  for (Node node = 0; node < graph->node_count; node += graph->node_count / SAMPLES + 1) {
    const Weight weight = *graph_weights(graph, node);
    if (!weight || weight == NO_WEIGHT) continue;
    bits += bit_width(weight);
    count++;
  }
  return count ? bits / count : 0;
}

Bundle *bundle_create_weighted(PagePool *pool, uint32_t level_bytes, Vectors vectors,
                               const Graph *graph) {
  return create((Bundle){.vectors = vectors,
                         .pool = pool,
                         .depth = NO_LEVEL,
                         .is_weighted = true,
                         .directions = graph_directions(graph),
                         .bucket_bits = typical_bits(graph)},
                level_bytes);
}

void bundle_destroy(Bundle *bundle) {
  if (!bundle) return;
  forget_trees(bundle);
  page_pool_charge(bundle->pool, -(ptrdiff_t)bundle->index_bytes);
  for (Direction way = 0; way < DIRECTIONS; way++) {
    RELEASE(bundle->pages[way]);
    RELEASE(bundle->lower_bounds[way]);
  }
  RELEASE(bundle->holding.pages);
  RELEASE(bundle->hub_cursors);
  table_release(&bundle->hub_parents);
  release(bundle);
}

/* At most n nodes wait in a list at once, and those that have left it are cleared away at n. A
 * thread touches only as much of these as its trees reach. */
static void fit_scratch(BundleScratch *scratch, Node node_count) {
  FIT_SPARSE(scratch->suspects, 2 * (size_t)node_count + 2);
  FIT_SPARSE(scratch->frontier, 2 * (size_t)node_count + 2);
  FIT_SPARSE(scratch->wide_suspicions, (size_t)node_count + 1);
  FIT_SPARSE(scratch->queue.state, (size_t)node_count + 1);
}

static void fit_pages(Bundle *bundle) {
  const size_t count = pages_for(bundle->node_count, row_bytes(bundle));
  for (Direction way = 0; way < bundle->directions; way++) {
    RESERVE(bundle->pages[way], count);
    while (bundle->pages[way].count < count) PUSH(bundle->pages[way], bundle->pool->blank);
  }
}

static uint32_t lanes_spanned(const Roots *roots) {
  uint32_t lanes = MOST_LANES;
  while (lanes > 1 && roots->at[lanes - 1] == NO_NODE) lanes--;
  return lanes;
}

static void change_kernel(Bundle *bundle, uint32_t level_bytes, const Roots *roots) {
  forget_trees(bundle);
  bundle->kernel = kernel_for(bundle, level_bytes, lanes_spanned(roots));
}

/* Clears the lanes whose roots differ from `roots`, and returns those that need a new tree. */
static Lanes change_roots(Bundle *bundle, const Roots *roots) {
  Lanes felled = 0, planted = 0;
  for (uint32_t lane = 0; lane < MOST_LANES; lane++) {
    if (bundle->roots.at[lane] == roots->at[lane]) continue;
    felled |= (Lanes)(bundle->roots.at[lane] != NO_NODE) << lane;
    planted |= (Lanes)(roots->at[lane] != NO_NODE) << lane;
  }
  if (felled) bundle->kernel->clear_lanes(bundle, felled);
  bundle->roots = *roots;
  bundle->lanes_in_use = (bundle->lanes_in_use & ~felled) | planted;
  return planted;
}

/* Whether the node's distance from the first root is the least that its neighbours offer. */
static bool is_settled(const Bundle *bundle, const Graph *graph, Node node) {
  if (bundle->roots.at[0] == NO_NODE || !cell_mask_holds(bundle->cell_mask, node)) return true;
  const Neighbours list = graph_list(graph, node);
  Weight least = node == bundle->roots.at[0] ? 0 : NO_WEIGHT;
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const Weight weight = graph->weighted ? graph_weights_toward(graph, node, INWARD)[slot] : 1;
    least = MIN(least, weight_sum(bundle_distance(bundle, list.heads[slot], 0, OUTWARD), weight));
  }
  if (least > weight_of_level(bundle->depth)) least = NO_WEIGHT;
  return bundle_distance(bundle, node, 0, OUTWARD) == least;
}

/* At the ends of the last change. */
FOR_ASSERTIONS static bool is_repaired(const Bundle *bundle, Timeline *timeline, uint32_t thread) {
  if (bundle->time == timeline->oldest || bundle->is_reversed) return true;
  const Change *change = timeline_change(timeline, bundle->time - 1);
  const Graph *graph = timeline_seek(timeline, thread, bundle->time);
  return is_settled(bundle, graph, change->u) && is_settled(bundle, graph, change->v);
}

void bundle_sync(Bundle *bundle, BundleScratch *scratch, Timeline *timeline, uint32_t thread,
                 Time time, const Roots *roots) {
  const Node node_count = timeline_node_count(timeline);
  const bool has_roots = memcmp(&bundle->roots, roots, sizeof *roots) == 0;
  if (has_roots && bundle->time == time && bundle->node_count == node_count) return;
  if (!has_roots && lanes_spanned(roots) > bundle->kernel->lanes)
    change_kernel(bundle, bundle_level_bytes(bundle), roots);
  if (bundle->lower_bounds->count &&
      (!has_roots || bundle->node_count != node_count ||
       timeline_lowers(timeline, MAX(bundle->time, timeline->oldest), time)))
    bundle->lower_bounds->count = 0;
  bundle->node_count = node_count;
  fit_scratch(scratch, node_count);
  if (bundle->hub_parents.count) table_release(&bundle->hub_parents);
  if (bundle->time < timeline->oldest || bundle->time > time) forget_trees(bundle);
  for (;;) {
    if (!bundle->pages->count) bundle->time = time;
    fit_pages(bundle);
    const Lanes planted = has_roots && bundle->lanes_in_use ? 0 : change_roots(bundle, roots);
    if (planted) scratch->trees_planted += (uint64_t)__builtin_popcountll(planted);
    if (bundle->kernel->repair(bundle, scratch, timeline, thread, time, planted)) break;
    change_kernel(bundle, 2 * bundle_level_bytes(bundle), roots);
  }
  bundle->time = time;
  assert(is_repaired(bundle, timeline, thread));
  charge_index(bundle);
}

size_t bundle_bytes(const Bundle *bundle) {
  return bundle->index_bytes + bundle->holding.pages.count * PAGE_BYTES;
}

size_t bundle_bytes_for(Node reached, Node node_count, size_t bytes_in_row) {
  return pages_for(reached, bytes_in_row) * PAGE_BYTES +
         pages_for(node_count, bytes_in_row) * sizeof(void *);
}

BundleLevels bundle_levels(const Bundle *bundle, Direction direction) {
  return (BundleLevels){bundle_pages(bundle, direction), (uint32_t)row_bytes(bundle),
                        bundle_level_bytes(bundle)};
}

Weight bundle_distance(const Bundle *bundle, Node node, uint32_t lane, Direction direction) {
  const BundleLevels levels = bundle_levels(bundle, direction);
  return bundle_entry(levels, bundle_row(levels, node), lane);
}

void bundle_label(const Bundle *bundle, Exits exits, Direction direction, Weight *label) {
  bundle->kernel->label(bundle, exits, direction, label);
}

Level bundle_level(const Bundle *bundle, Node node, uint32_t lane) {
  return (Level)bundle_distance(bundle, node, lane, OUTWARD);
}

void bundle_bounds(const Bundle *bundle, const Probe *probes, size_t count, size_t known,
                   Bounds *bounds) {
  bundle->kernel->bounds(bundle, probes, count, known, bounds);
}

void bundle_sums(const Bundle *bundle, ExitTable table, const Probe *probes, const uint32_t *picks,
                 size_t count, Weight *sums) {
  bundle->kernel->sums(bundle, table, probes, picks, count, sums);
}

void bundle_store_lower_bounds(Bundle *bundle) {
  for (Direction way = 0; way < bundle->directions; way++) {
    bundle->lower_bounds[way].count = 0;
    EXTEND(bundle->lower_bounds[way], bundle->pages->count * PAGE_BYTES / row_bytes(bundle), 0xff);
    bundle->kernel->store_lower_bounds(bundle, way);
  }
  charge_index(bundle);
}

void bundle_levels_in(const Bfs *bfs, const Roots *roots, Level *levels) {
  for (uint32_t lane = 0; lane < LANES; lane++)
    levels[lane] = roots->at[lane] == NO_NODE ? NO_LEVEL : bfs->level.at[roots->at[lane]];
}

Bounds bundle_bounds_of(const Level *x_levels, const Level *y_levels, Level depth) {
  Level gap = 0, alone = NO_LEVEL, upper = NO_LEVEL;
  for (uint32_t lane = 0; lane < LANES; lane++) {
    const Level near = MIN(x_levels[lane], y_levels[lane]);
    const Level far = MAX(x_levels[lane], y_levels[lane]);
    if (far == NO_LEVEL) {
      alone = MIN(alone, near);
    } else {
      gap = MAX(gap, far - near);
      upper = MIN(upper, near + far);
    }
  }
  return (Bounds){lower_bound(depth, gap, alone), upper};
}

uint32_t bundle_lane_for(const Bundle *bundle, Node x, Node y, Weight sum) {
  uint64_t best = UINT64_MAX;
  for (Lanes rest = bundle->lanes_in_use; rest; rest &= rest - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctzll(rest);
    if (weight_sum(bundle_distance(bundle, x, lane, INWARD),
                   bundle_distance(bundle, y, lane, OUTWARD)) == sum)
      best = MIN(best, pair_key(bundle->roots.at[lane], lane));
  }
  return (uint32_t)best;
}

static Node parent_of(Bundle *bundle, const Graph *graph, Node node, uint32_t lane, Level level) {
  const Neighbours list = graph_list(graph, node);
  const bool is_hub = list.degree > HUB_DEGREE;
  const Node known = is_hub ? table_get(&bundle->hub_parents, pair_key(node, lane)) : TABLE_ABSENT;
  if (known != TABLE_ABSENT) return known;
  const Node *head = list.heads;
  while (bundle_level(bundle, *head, lane) != level - 1) head++;
  if (is_hub) table_put(&bundle->hub_parents, pair_key(node, lane), *head);
  return *head;
}

/* Appends `node` and its ancestors, but not the root. */
static void climb(Bundle *bundle, const Graph *graph, Node node, uint32_t lane, Nodes *walk) {
  for (Level level = bundle_level(bundle, node, lane); level > 0; level--) {
    PUSH(*walk, node);
    node = parent_of(bundle, graph, node, lane, level);
  }
}

void bundle_walk(Bundle *bundle, const Graph *graph, Node x, Node y, uint32_t lane, Nodes *walk) {
  climb(bundle, graph, x, lane, walk);
  PUSH(*walk, bundle->roots.at[lane]);
  const size_t descent = walk->count;
  climb(bundle, graph, y, lane, walk);
  walk_reverse(walk->at + descent, walk->count - descent);
}

size_t bundle_size(Bfs *bfs, const Graph *graph, const Roots *roots, Level depth) {
  const size_t reached = bfs_run(bfs, graph, roots->at, LANES, depth, SIZE_MAX);
  const Level deepest = reached ? bfs->level.at[bfs->visited.at[reached - 1]] : 0;
  /* A single root may be farther from a node than the nearest root is. */
  const uint64_t expected = MIN(depth, (uint64_t)deepest + deepest / 2);
  const size_t bytes_in_row = (size_t)LANES * level_bytes_for(expected);
  const size_t pages = pages_for(graph->node_count, bytes_in_row);
  size_t bytes = sizeof(Bundle) + pages * sizeof(void *);
  bool *present = NEW(bool, pages);
  for (size_t i = 0; i < reached; i++) {
    const size_t page = bfs->visited.at[i] * bytes_in_row / PAGE_BYTES;
    bytes += present[page] ? 0 : PAGE_BYTES;
    present[page] = true;
  }
  release(present);
  return bytes;
}
