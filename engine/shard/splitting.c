#include "engine/shard/splitting.h"

typedef struct {
  VECTOR(Span) runs; /* of nodes at the cell's place */
  Edits edits;
} Splitter;

typedef struct {
  Shard *shard;
  const SplitOrder *orders;
  SplitReport *reports;
  Splitter *splitters;
  size_t count;
  Territory shared;
} Splits;

/* Runs are long, so they are passed a vector at a time. */
static size_t end_of_run(const Place *places, size_t first, size_t count) {
  enum { STRIDE = 16 };
  size_t end = first;
  for (; end + STRIDE <= count; end += STRIDE) {
    Place differences = 0;
#pragma omp simd reduction(| : differences)
    for (size_t i = 0; i < STRIDE; i++) differences |= places[end + i] ^ places[first];
    if (differences) break;
  }
  while (end < count && places[end] == places[first]) end++;
  return end;
}

static int by_first(const void *a, const void *b) {
  return ORDER(((const Span *)a)->first, ((const Span *)b)->first);
}

/* One pass over the nodes that may be in any of the cells. */
static void list_runs(Splits *splits) {
  const size_t count = splits->count;
  const Dissection *dissection = splits->shard->dissection;
  const Place *places = dissection->places.at;
  Indices order_of = {0};
  VECTOR(Span) extents = {0};
  EXTEND(order_of, dissection->cells.count, 0xff);
  for (uint32_t i = 0; i < count; i++) {
    const CellId cell = dissection_cell(dissection, splits->orders[i].place);
    order_of.at[cell] = i;
    PUSH(extents, dissection_extent(dissection, cell));
  }
  SORT(extents, by_first);
  for (size_t i = 0, end = 0; i < count; i++)
    for (size_t first = MAX(end, extents.at[i].first); first < extents.at[i].end; first = end) {
      end = end_of_run(places, first, dissection->places.count);
      const uint32_t order = order_of.at[dissection_cell(dissection, places[first])];
      if (order < count) PUSH(splits->splitters[order].runs, (Span){first, end});
    }
  RELEASE(order_of);
  RELEASE(extents);
}

/* Before the top cell is split, no node is anywhere, and those with an edge are its members. */
static Nodes list_members(const Splitter *splitter, const Graph *graph, bool is_top) {
  Nodes members = {0};
  size_t most = 0;
  for (size_t i = 0; i < splitter->runs.count; i++)
    most += splitter->runs.at[i].end - splitter->runs.at[i].first;
  RESERVE(members, most);
  for (size_t i = 0; i < splitter->runs.count; i++)
    for (Node node = (Node)splitter->runs.at[i].first; node < splitter->runs.at[i].end; node++)
      if (!is_top || graph_degree(graph, node)) members.at[members.count++] = node;
  return members;
}

static void split_one(void *context, size_t index, uint32_t thread) {
  (void)thread;
  const Splits *splits = context;
  const SplitOrder order = splits->orders[index];
  Splitter *splitter = &splits->splitters[index];
  Territory territory = splits->shared;
  territory.place = order.place == TOP_PLACE ? NOWHERE : order.place;
  Nodes members = list_members(splitter, territory.graph, order.place == TOP_PLACE);
  territory.members = members.at;
  territory.member_count = (Node)members.count;
  splits->reports[index] = split_cell(&territory, order, &splitter->edits);
  RELEASE(members);
  RELEASE(splitter->runs);
}

void shard_split(Shard *shard, const Graph *graph, const SplitOrder *orders, size_t count,
                 SplitReport *reports, Edits *edits) {
  if (!count) return;
  const size_t node_count = shard->dissection->places.count;
  Splits splits = {shard,
                   orders,
                   reports,
                   NEW(Splitter, count),
                   count,
                   {.graph = graph,
                    .places = shard->dissection->places.at,
                    .coarse_node_of = RESERVE(shard->splitters.coarse_node_of, node_count),
                    .offsets = RESERVE(shard->splitters.offsets, node_count),
                    .tile_ends = shard->tile_ends}};
  list_runs(&splits);
  parallel_for(shard->config.threads, count, split_one, &splits);
  for (size_t i = 0; i < count; i++) {
    APPEND(*edits, splits.splitters[i].edits.at, splits.splitters[i].edits.count);
    RELEASE(splits.splitters[i].edits);
  }
  release(splits.splitters);
}
