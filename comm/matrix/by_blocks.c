#include "comm/matrix/by_blocks.h"

#include "engine/base/radix.h"
#include "engine/matrix/labels.h"
#include "engine/shard/cells.h"

#include <math.h>

/* More sources are taken in several groups, unless the targets alone need so many. */
enum { GROUP_LABELS = 1 << 25 };

typedef struct {
  Matrix *matrix;
  Shard *shard;
  Blocks blocks;
  Labels labels;
  Indices own; /* the numbers of this rank's blocks */
  atomic_bool is_too_narrow;
  Words members; /* the keys of the sources' positions and members, in order */
} Blocking;

static const Graph *graph_of(const Blocking *b) { return timeline_present(b->shard->timelines); }

static size_t label_count(const Blocking *b) {
  size_t count = 0;
  for (size_t i = 0; i < b->blocks.blocks.count; i++)
    count += block_label_count(&b->blocks.blocks.at[i]);
  return count;
}

static void list_blocks(Blocking *b, Span sources) {
  blocks_list(&b->blocks, graph_of(b), sources);
}

static void split_cells(Blocking *b, Node start) {
  const Answering *answering = b->matrix->answering;
  const Dissection *dissection = b->blocks.dissection;
  CellCounts roots = {0};
  do {
    list_blocks(b, (Span){0, b->matrix->lists.nodes[OUTWARD].count});
    cell_counts_clear(&roots);
    cell_counts_fit(&roots, dissection);
    for (size_t i = 0; i < b->blocks.blocks.count; i++) {
      const Block *block = &b->blocks.blocks.at[i];
      const CellId cell = dissection_cell(dissection, block->place);
      if (!dissection_is_split(dissection, cell)) cell_counts_add(&roots, cell, block->lanes);
    }
  } while (answering->method->split_for_roots &&
           answering->method->split_for_roots(answering->state, &roots, start));
  RELEASE(roots.counts);
  RELEASE(roots.cells);
}

/* A cell is taken to have its depth's share of the graph. Once there are cells, the nodes outside
 * them have no edges. */
static double build_price(const Blocking *b, const Block *block) {
  const bool is_split = dissection_is_split(b->blocks.dissection, TOP_CELL);
  const double share = block->place ? ldexp(1, -(int)place_depth(block->place)) : !is_split;
  const double roots = block->rooted_side == DIRECTIONS ? LANES / 4.0 : block->lanes;
  return share * graph_search_arcs(graph_of(b)) * price_rooted_arc(graph_of(b)->weighted, roots) +
         PRICE_LABEL * (double)block_label_count(block);
}

static double price_of_blocks(const Blocking *b) {
  double price = 0;
  for (const Block *block = b->blocks.blocks.at;
       block < b->blocks.blocks.at + b->blocks.blocks.count; block++)
    price += build_price(b, block) + PRICE_LABEL_SUM * block->lanes *
                                         (double)span_length(block->members[OUTWARD]) *
                                         (double)span_length(block->members[INWARD]);
  return price + PRICE_DENSE_ENTRY * (double)b->blocks.members[OUTWARD].count *
                     (double)b->blocks.members[INWARD].count;
}

/* Halves the group of sources while that saves memory. Leaves the first group listed, and returns
 * its size; 0 if it does not fit. */
static size_t fit_group(Blocking *b) {
  const size_t room = matrix_executor(b->matrix)->memory / 2 / sizeof(uint64_t);
  size_t size = b->matrix->lists.nodes[OUTWARD].count, labels = label_count(b);
  while (labels > MIN(room, GROUP_LABELS) && size > 1) {
    list_blocks(b, (Span){0, (size + 1) / 2});
    const size_t fewer = label_count(b);
    if (labels <= room && fewer > labels - labels / 4) {
      list_blocks(b, (Span){0, size});
      break;
    }
    size = (size + 1) / 2;
    labels = fewer;
  }
  return labels <= room ? size : 0;
}

/* Each rank's labels come in one stretch. Returns this rank's, and sets the count of all. */
static Span schedule_blocks(Blocking *b, size_t *count) {
  const Executor *executor = matrix_executor(b->matrix);
  Block *blocks = b->blocks.blocks.at;
  Job *jobs = NEW(Job, b->blocks.blocks.count);
  for (size_t i = 0; i < b->blocks.blocks.count; i++)
    jobs[i] = (Job){.cost = (float)build_price(b, &blocks[i]), .holder = NO_RANK};
  Schedule schedule = {0};
  partition_schedule(jobs, b->blocks.blocks.count, executor->layout, &schedule);
  Span own = {0, 0};
  *count = b->own.count = 0;
  for (Rank rank = 0; rank < executor->link.ranks; rank++) {
    const size_t first = *count;
    for (const Assignment *task = schedule.at; task < schedule.at + schedule.count; task++) {
      if (task->owner != rank) continue;
      blocks[task->job].first_label = *count;
      *count += block_label_count(&blocks[task->job]);
      if (rank == executor->link.rank) PUSH(b->own, task->job);
    }
    if (rank == executor->link.rank) own = (Span){first, *count};
  }
  RELEASE(schedule);
  release(jobs);
  return own;
}

static void label_block(void *context, size_t index, uint32_t thread) {
  Blocking *b = context;
  if (!b->is_too_narrow &&
      !labels_find(b->labels, b->shard, thread, &b->blocks, &b->blocks.blocks.at[b->own.at[index]]))
    b->is_too_narrow = true;
}

static void find_labels(Blocking *b) {
  Link *link = &matrix_executor(b->matrix)->link;
  size_t count;
  const Span own = schedule_blocks(b, &count);
  for (;; b->labels.is_wide = true) {
    release(b->labels.at);
    b->labels.at = allocate(count, label_bytes(b->labels.is_wide));
    b->is_too_narrow = false;
    timeline_parallel_for(b->shard->timelines, timeline_now(b->shard->timelines),
                          shard_tree_threads(b->shard), b->own.count, label_block, b);
    if (!link_sum(link, b->is_too_narrow)) break;
  }
  all_gather(link_communicator(link, 1), b->labels.at, own, label_bytes(b->labels.is_wide));
}

static void multiply(void *context, size_t source, uint32_t thread) {
  const Blocking *b = context;
  RowScratch *scratch = &b->matrix->scratches[thread];
  const Words *keys = &b->members;
  for (size_t i = words_below(keys->at, keys->count, pair_key((uint32_t)source, 0));
       i < keys->count && keys->at[i] >> 32 == source; i++)
    labels_multiply(b->labels, b->shard->config.vectors, &b->blocks, (uint32_t)keys->at[i],
                    &scratch->sums, &scratch->row);
}

static void deliver_group(Blocking *b, Span sources) {
  if (sources.first) list_blocks(b, sources);
  find_labels(b);
  b->members.count = 0;
  for (uint32_t i = 0; i < b->blocks.members[OUTWARD].count; i++)
    PUSH(b->members, pair_key(member_position(b->blocks.members[OUTWARD].at[i]), i));
  radix_sort(&b->members);
  matrix_deliver_rows(b->matrix, sources, multiply, b);
}

bool matrix_by_blocks(Matrix *m, SearchChoice searches) {
  Executor *executor = matrix_executor(m);
  Blocking b = {m, &executor->shard, .blocks = {&m->lists, .dissection = NULL}};
  const size_t count = m->lists.nodes[OUTWARD].count;
  const double entries = (double)count * (double)m->lists.nodes[INWARD].count;
  /* No blocks cost less than the top cell's split and trees. */
  if (searches.price <=
      graph_search_arcs(graph_of(&b)) * price_rooted_arc(graph_of(&b)->weighted, LANES / 4.0) +
          PRICE_DENSE_ENTRY * entries * (m->lists.within != NO_WEIGHT || m->lists.nearest))
    return false;
  b.blocks.dissection = cells_dissection(b.shard);
  split_cells(&b, searches.start);
  const size_t size = fit_group(&b);
  const bool pays = size && price_of_blocks(&b) * (double)count / (double)size < searches.price;
  const Activity before = executor_switch(executor, ACTIVITY_TREES);
  for (size_t first = 0; pays && first < count && !*m->is_cancelled; first += size)
    deliver_group(&b, (Span){first, MIN(first + size, count)});
  executor_switch(executor, before);
  blocks_release(&b.blocks);
  release(b.labels.at);
  RELEASE(b.own);
  RELEASE(b.members);
  return pays;
}
