#include "engine/shard/cells.h"

#include "engine/shard/cell_pass.h"

/* What a shard has of one cell. */
typedef struct {
  VECTOR(BundleSlot) bundles;
  uint64_t picked_in; /* the last round in which it or a cell inside it had a task */
  Indices picks;      /* the probes that it held then */
} HeldCell;

struct Cells {
  VECTOR(HeldCell) held;              /* by cell */
  Indices unpicked[DEEPEST_CELL + 1]; /* by depth: cells that wait for their probes */
  uint64_t round;
};

Dissection *cells_dissection(Shard *shard) {
  if (!shard->cells) shard->cells = NEW(Cells, 1);
  if (!shard->dissection) shard->dissection = dissection_create();
  dissection_grow(shard->dissection, timeline_node_count(shard->timelines));
  return shard->dissection;
}

void cells_drop_bundle(Shard *shard, CellId cell, BundleId bundle) {
  if (cell >= shard->cells->held.count) return;
  HeldCell *held = &shard->cells->held.at[cell];
  if (bundle < held->bundles.count) budget_drop(&shard->budget, &held->bundles.at[bundle]);
}

static void clear_cell(Shard *shard, CellId cell) {
  const Cell *shape = &shard->dissection->cells.at[cell];
  if (shape->halves == TOP_CELL) return;
  for (BundleId bundle = 0; bundle < shape->bundles.count; bundle++)
    cells_drop_bundle(shard, cell, bundle);
  if (cell < shard->cells->held.count) RELEASE(shard->cells->held.at[cell].picks);
  for (uint32_t side = 0; side < 2; side++) clear_cell(shard, shape->halves + side);
}

/* One bundle may have passed the limit on memory, and cached trees keep within it. */
void cells_edit(Shard *shard, Edit edit) {
  if (edit.kind == EDIT_MERGE) clear_cell(shard, dissection_cell(shard->dissection, edit.place));
  if (edit.kind == EDIT_MERGE && edit.place == TOP_PLACE)
    page_pool_shrink(&shard->pool, shard->config.memory);
  dissection_apply(shard->dissection, edit);
}

/* The cell, and those around it, need the probes that they hold. */
static void order_picks(const Shard *shard, CellId cell) {
  Cells *cells = shard->cells;
  while (cells->held.at[cell].picked_in != cells->round) {
    const Cell *shape = &shard->dissection->cells.at[cell];
    cells->held.at[cell].picked_in = cells->round;
    PUSH(cells->unpicked[place_depth(shape->place)], cell);
    cell = shape->parent;
  }
}

typedef struct {
  Shard *shard;
  const CellRound *round;
  const CellId *cells;
} Serving;

/* From those of the cell around it; the top cell picks from all. */
static void pick_probes(void *context, size_t index, uint32_t thread) {
  enum { PORTION = 1024 };
  (void)thread;
  const Serving *s = context;
  const CellId cell = s->cells[index];
  const Cell *shape = &s->shard->dissection->cells.at[cell];
  HeldCell *held = s->shard->cells->held.at;
  const Probe *probes = s->round->round.probes;
  const Place place = shape->place;
  const uint32_t *around = cell == TOP_CELL ? NULL : held[shape->parent].picks.at;
  const size_t around_count =
      cell == TOP_CELL ? s->round->round.probe_count : held[shape->parent].picks.count;
  Indices picks = {held[cell].picks.at, 0, held[cell].picks.room}; /* threads write beside it */
  RESERVE(picks, cell == TOP_CELL ? around_count : 0);
  for (size_t first = 0; first < around_count; first += PORTION) {
    uint32_t found[PORTION];
    size_t count = 0;
    for (size_t i = first, end = MIN(first + PORTION, around_count); i < end; i++) {
      const uint32_t probe = around ? around[i] : (uint32_t)i;
      found[count] = probe;
      count += place_holds(place, probes[probe].place);
    }
    APPEND(picks, found, count);
  }
  held[cell].picks = picks;
}

static void serve_task(void *context, size_t index, uint32_t thread) {
  const Serving *s = context;
  const Task *task = &s->round->round.tasks[index];
  const HeldCell *held = &s->shard->cells->held.at[task->group];
  BundleSlot own = {0};
  cell_pass(s->shard, s->round, index, held->picks,
            task->is_slice ? &own : &held->bundles.at[task->bundle], thread);
}

void cells_serve(Shard *shard, const CellRound *cell_round) {
  enum { PROBES_WORTH_THREADS = 1 << 14 };
  const Round *round = &cell_round->round;
  Dissection *dissection = shard->dissection;
  Cells *cells = shard->cells;
  if (!round->task_count) return;
  EXTEND(cells->held, dissection->cells.count, 0);
  memset(round->results, 0xff, round->probe_count * cells_sum_bytes(shard));
  sites_cover(&dissection->sites, shard->timelines, dissection->places.at, cell_round->start,
              cell_round->end);
  cells->round++;
  for (const Task *task = round->tasks; task < round->tasks + round->task_count; task++) {
    EXTEND(cells->held.at[task->group].bundles, (size_t)task->bundle + 1, 0);
    order_picks(shard, task->group);
    budget_expect(&shard->budget, cell_pass_bytes(shard, cell_round, task));
  }
  const uint32_t threads = round->probe_count < PROBES_WORTH_THREADS ? 1 : shard->config.threads;
  for (Indices *level = cells->unpicked; level <= cells->unpicked + DEEPEST_CELL && level->count;
       level++) {
    parallel_for(threads, level->count, pick_probes, &(Serving){shard, cell_round, level->at});
    level->count = 0;
  }
  timeline_parallel_for(shard->timelines, cell_round->start, shard_tree_threads(shard),
                        round->task_count, serve_task, &(Serving){shard, cell_round, NULL});
}
