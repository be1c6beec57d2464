#include "engine/shard/cells.h"

#include "engine/shard/cell_pass.h"

typedef VECTOR(BundleSlot) Copies; /* of one bundle, by slice */

typedef struct {
  Place place; /* when it last had a task */
  VECTOR(Copies) bundles;
  uint64_t sifted_in; /* the last round in which it or a cell inside it had a task */
  Indices picks;      /* the probes that it held then */
} Shelf;

struct Cells {
  VECTOR(Shelf) shelves;              /* by cell */
  Indices unsifted[DEEPEST_CELL + 1]; /* by depth: cells that wait for their probes */
  uint64_t round;
  Indices by_time;                   /* for sorting */
  VECTOR(CoarseNode) coarse_node_of; /* these two are the splitters' scratch */
  VECTOR(uint8_t) offsets;
  Indices marks; /* by node: NOWHERE, but in a scouted cell that the dissection does not have yet */
};

Dissection *cells_dissection(Shard *shard) {
  if (!shard->cells) shard->cells = NEW(Cells, 1);
  if (!shard->dissection) shard->dissection = dissection_create();
  dissection_grow(shard->dissection, timeline_node_count(shard->timelines));
  return shard->dissection;
}

static void clear_shelf(Shard *shard, Shelf *shelf) {
  for (size_t bundle = 0; bundle < shelf->bundles.count; bundle++) {
    Copies *copies = &shelf->bundles.at[bundle];
    for (size_t slice = 0; slice < copies->count; slice++)
      budget_drop(&shard->budget, &copies->at[slice]);
    RELEASE(*copies);
  }
  shelf->bundles.count = 0;
}

/* Another method may follow, with no use for these, and with bundles that keep within the limit. */
static void release_scratch(Shard *shard) {
  Cells *cells = shard->cells;
  for (size_t cell = 0; cell < cells->shelves.count; cell++) RELEASE(cells->shelves.at[cell].picks);
  RELEASE(cells->coarse_node_of);
  RELEASE(cells->offsets);
  RELEASE(cells->marks);
  RELEASE(shard->dissection->sites.list);
  page_pool_shrink(&shard->pool, shard->config.memory);
}

void cells_edit(Shard *shard, const Edit *edits, size_t count, bool are_applied) {
  Dissection *dissection = cells_dissection(shard);
  for (const Edit *edit = edits; edit < edits + count; edit++) {
    if (!are_applied) dissection_apply(dissection, *edit);
    for (size_t cell = 0; edit->kind == EDIT_MERGE && cell < shard->cells->shelves.count; cell++)
      if (place_holds(edit->place, shard->cells->shelves.at[cell].place))
        clear_shelf(shard, &shard->cells->shelves.at[cell]);
    if (edit->kind == EDIT_MERGE && edit->place == TOP_PLACE) release_scratch(shard);
  }
}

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
  atomic_size_t unfinished;
  Territory shared;
  Time time;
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

static Territory prepare_territory(Shard *shard) {
  const Dissection *dissection = cells_dissection(shard);
  return (Territory){.places = dissection->places.at,
                     .coarse_node_of =
                         RESERVE(shard->cells->coarse_node_of, dissection->places.count),
                     .offsets = RESERVE(shard->cells->offsets, dissection->places.count),
                     .tile_ends = shard->tile_ends};
}

static SplitReport split_runs(Territory territory, const Graph *graph, SplitOrder order,
                              Splitter *splitter) {
  territory.graph = graph;
  territory.place = order.place == TOP_PLACE ? NOWHERE : order.place;
  Nodes members = list_members(splitter, graph, order.place == TOP_PLACE);
  territory.members = members.at;
  territory.member_count = (Node)members.count;
  const SplitReport report = split_cell(&territory, order, &splitter->edits);
  RELEASE(members);
  RELEASE(splitter->runs);
  return report;
}

static void mark_runs(Place *places, ScoutedCell cell, Place place) {
  for (const Span *run = cell.runs; run < cell.runs + cell.run_count; run++)
    for (size_t node = run->first; node < run->end; node++) places[node] = place;
}

void cells_scout(Shard *shard, const Graph *graph, ScoutedCell cell, Scouting *scouting) {
  Territory territory = prepare_territory(shard);
  Splitter splitter = {0};
  APPEND(splitter.runs, cell.runs, cell.run_count);
  Indices *marks = &shard->cells->marks;
  if (cell.place != TOP_PLACE) {
    EXTEND(*marks, graph->node_count, 0);
    mark_runs(marks->at, cell, cell.place);
    territory.places = marks->at;
  }
  const SplitOrder order = {.place = cell.place, .most_centers = scouting->most_centers};
  scouting->report = split_runs(territory, graph, order, &splitter);
  scouting->edits = splitter.edits;
  if (cell.place != TOP_PLACE) mark_runs(marks->at, cell, NOWHERE);
}

static void split_one(void *context, size_t index, uint32_t thread) {
  Splits *splits = context;
  if (index == splits->count) {
    while (splits->unfinished && shard_stock(splits->shard)) continue;
    return;
  }
  splits->reports[index] =
      split_runs(splits->shared, timeline_seek(splits->shard->timelines, thread, splits->time),
                 splits->orders[index], &splits->splitters[index]);
  splits->unfinished--;
}

void cells_split(Shard *shard, const SplitOrder *orders, size_t count, SplitReport *reports,
                 Edits *edits) {
  if (!count) return;
  Splits splits = {shard,
                   orders,
                   reports,
                   NEW(Splitter, count),
                   count,
                   count,
                   prepare_territory(shard),
                   split_time(shard->timelines)};
  list_runs(&splits);
  timeline_parallel_for(shard->timelines, splits.time, shard->config.threads,
                        count + (shard->stocking == STOCKS_NOW), split_one, &splits);
  for (size_t i = 0; i < count; i++) {
    APPEND(*edits, splits.splitters[i].edits.at, splits.splitters[i].edits.count);
    RELEASE(splits.splitters[i].edits);
  }

  release(splits.splitters);
}

/* The cell, and those around it, need the probes that they hold. */
static void order_sifting(const Shard *shard, CellId cell) {
  Cells *cells = shard->cells;
  while (cells->shelves.at[cell].sifted_in != cells->round) {
    const Cell *shape = &shard->dissection->cells.at[cell];
    cells->shelves.at[cell].sifted_in = cells->round;
    PUSH(cells->unsifted[place_depth(shape->place)], cell);
    cell = shape->parent;
  }
}

typedef struct {
  const Shard *shard;
  const CellRound *round;
  const CellId *cells;
} Sifting;

static void pick_all(Indices *picks, size_t count) {
  RESIZE(*picks, count);
  for (size_t i = 0; i < count; i++) picks->at[i] = (uint32_t)i;
}

static void pick_all_by_time(Indices *picks, const CellRound *round, Indices *ends) {
  const CellProbe *probes = round->probes;
  ends->count = 0;
  EXTEND(*ends, round->order.end - round->order.start + 1, 0);
  for (size_t i = 0; i < round->probe_count; i++) ends->at[probes[i].time]++;
  for (size_t time = 1; time < ends->count; time++) ends->at[time] += ends->at[time - 1];
  RESIZE(*picks, round->probe_count);
  for (size_t i = round->probe_count; i-- > 0;) picks->at[--ends->at[probes[i].time]] = (uint32_t)i;
}

static void pick_held(Indices *picks, Indices around, const CellProbe *probes, Place place) {
  enum { PORTION = 1024 };
  Indices all = {picks->at, 0, picks->room}; /* a copy, since threads write neighbouring shelves */
  for (size_t first = 0; first < around.count; first += PORTION) {
    uint32_t held[PORTION];
    size_t count = 0;
    for (size_t i = first, end = MIN(first + PORTION, around.count); i < end; i++) {
      held[count] = around.at[i];
      count += place_holds(place, probes[around.at[i]].place);
    }
    APPEND(all, held, count);
  }
  *picks = all;
}

static void sift_cell(void *context, size_t index, uint32_t thread) {
  (void)thread;
  const Sifting *s = context;
  const CellId cell = s->cells[index];
  const Cell *shape = &s->shard->dissection->cells.at[cell];
  Shelf *shelves = s->shard->cells->shelves.at;
  pick_held(&shelves[cell].picks, shelves[shape->parent].picks, s->round->probes, shape->place);
}

static void sift(const Shard *shard, const CellRound *round) {
  enum { PROBES_WORTH_THREADS = 1 << 14 };
  const uint32_t threads = round->probe_count < PROBES_WORTH_THREADS ? 1 : shard->config.threads;
  for (size_t depth = 0; depth <= DEEPEST_CELL; depth++) {
    Indices *cells = &shard->cells->unsifted[depth];
    parallel_for(threads, cells->count, sift_cell, &(Sifting){shard, round, cells->at});
    cells->count = 0;
  }
}

static void shelve(Shard *shard, const CellTask *task) {
  Shelf *shelf = &shard->cells->shelves.at[task->cell];
  shelf->place = shard->dissection->cells.at[task->cell].place;
  EXTEND(shelf->bundles, (size_t)task->bundle + 1, 0);
  EXTEND(shelf->bundles.at[task->bundle], (size_t)task->slice + 1, 0);
  if (task->end)
    order_sifting(shard, task->cell);
  else
    budget_drop(&shard->budget, &shelf->bundles.at[task->bundle].at[task->slice]);
}

typedef struct {
  Shard *shard;
  const CellRound *round;
} Serving;

static void serve_task(void *context, size_t index, uint32_t thread) {
  const Serving *serving = context;
  const CellTask *task = &serving->round->tasks[index];
  const Shelf *shelf = &serving->shard->cells->shelves.at[task->cell];
  BundleSlot *slot = &shelf->bundles.at[task->bundle].at[task->slice];
  serving->round->reports[index] = (CellReport){.gave_up_at = SERVED_ALL};
  if (task->end) cell_pass(serving->shard, serving->round, index, shelf->picks.at, slot, thread);
}

void cells_begin_round(Shard *shard, const CellRound *round) {
  Dissection *dissection = cells_dissection(shard);
  Cells *cells = shard->cells;
  EXTEND(cells->shelves, dissection->cells.count, 0);
  memset(round->sums, 0xff, round->probe_count * cells_sum_bytes(shard));
  if (round->probe_count)
    sites_cover(&dissection->sites, shard->timelines, dissection->places.at, round->order.start,
                round->order.end);
  Shelf *outermost = &cells->shelves.at[round->order.outermost];
  outermost->sifted_in = ++cells->round;
  if (round->order.is_shuffled)
    pick_all_by_time(&outermost->picks, round, &cells->by_time);
  else
    pick_all(&outermost->picks, round->probe_count);
}

void cells_serve(Shard *shard, const CellRound *round) {
  for (size_t i = 0; i < round->task_count; i++) shelve(shard, &round->tasks[i]);
  sift(shard, round);
  timeline_parallel_for(shard->timelines, round->order.start, shard_tree_threads(shard),
                        round->task_count, serve_task, &(Serving){shard, round});
}
