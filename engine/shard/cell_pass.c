#include "engine/shard/cell_pass.h"

typedef struct {
  Shard *shard;
  Worker *worker;
  const CellRound *round;
  const CellTask *task;
  CellReport *report;
  const uint32_t *picks; /* of its slice, in the order of the pass */
  size_t count;
  BundleSlot *slot;
  const Cell *cell;
} CellPass;

static Time time_of(const CellPass *p, size_t position) {
  return p->round->order.start + p->round->probes[p->picks[position]].time;
}

static void sync_to(const CellPass *p, Time local) {
  bundle_sync(p->slot->bundle, &p->worker->bundle, &p->worker->subgraph.local, 0, local,
              &p->cell->bundles.at[p->task->bundle]);
}

#define LOWER_SUMS(Type, p, picks, sums, count)                                                    \
  do {                                                                                             \
    Type *least = (p)->round->sums;                                                                \
    const bool is_alone = (p)->shard->config.threads == 1;                                         \
    for (size_t i = 0; is_alone && i < (count); i++)                                               \
      least[(picks)[i]] = MIN(least[(picks)[i]], (Type)(sums)[i]);                                 \
    for (size_t i = 0; !is_alone && i < (count); i++) {                                            \
      Type seen = __atomic_load_n(&least[(picks)[i]], __ATOMIC_RELAXED);                           \
      while ((Type)(sums)[i] < seen &&                                                             \
             !__atomic_compare_exchange_n(&least[(picks)[i]], &seen, (Type)(sums)[i], true,        \
                                          __ATOMIC_RELAXED, __ATOMIC_RELAXED))                     \
        continue;                                                                                  \
    }                                                                                              \
  } while (0)

static void lower_sums(const CellPass *p, const uint32_t *picks, const Weight *sums, size_t count) {
  if (p->slot->bundle->is_weighted)
    LOWER_SUMS(Weight, p, picks, sums, count);
  else
    LOWER_SUMS(Level, p, picks, sums, count);
}

static inline Weight least_so_far(const CellRound *round, uint32_t index, bool is_weighted) {
  return is_weighted ? __atomic_load_n((Weight *)round->sums + index, __ATOMIC_RELAXED)
                     : __atomic_load_n((Level *)round->sums + index, __ATOMIC_RELAXED);
}

/* Keeps the probes whose sums so far the bundle may lower, or, for the sake of walks, equal. */
static size_t sift_by_lower_bounds(const CellPass *p, const uint32_t *picks, size_t count,
                                   uint32_t *kept) {
  const Bundle *bundle = p->slot->bundle;
  const LowerBound *from = bundle->lower_bounds[bundle->directions - 1].at,
                   *to = bundle->lower_bounds[OUTWARD].at;
  const uint32_t bits = bundle_lower_bound_bits(bundle, bundle_level_bytes(bundle));
  const CellRound round = *p->round;
  const bool is_weighted = bundle->is_weighted;
  size_t kept_count = 0;
  for (size_t i = 0; i < count; i++) {
    const CellProbe *probe = &round.probes[picks[i]];
    const Weight lower_bound = ((Weight)from[probe->x] + to[probe->y]) << bits;
    kept[kept_count] = picks[i];
    kept_count += lower_bound + !round.walk_limits <= least_so_far(&round, picks[i], is_weighted);
  }
  return kept_count;
}

/* A walk that ties is still sent, so that the choice among them does not depend on the layout. */
static bool takes_walk(const CellPass *p, uint32_t index, Weight sum) {
  const bool is_weighted = p->slot->bundle->is_weighted;
  const Level limit = p->round->walk_limits[index];
  if (is_weighted ? !limit || sum == NO_WEIGHT : sum >= limit) return false;
  return sum <= least_so_far(p->round, index, is_weighted) &&
         shard_may_walk(p->shard, is_weighted ? 0 : (Level)sum);
}

static void add_walk(const CellPass *p, uint32_t index, Weight sum) {
  if (!takes_walk(p, index, sum)) return;
  Bundle *bundle = p->slot->bundle;
  const CellProbe probe = p->round->probes[index];
  const uint32_t lane = bundle_lane_for(bundle, probe.x, probe.y, sum);
  Walks *walks = &p->worker->walks;
  const size_t begin =
      walks_begin(walks, index, center_rank(place_depth(p->cell->place), bundle->roots.at[lane]));
  bundle_walk(bundle, timeline_seek(&p->worker->subgraph.local, 0, bundle->time), probe.x, probe.y,
              lane, walks);
  if (bundle->is_weighted)
    shard_end_weighted_walk(p->shard, walks, begin, sum);
  else
    walks_end(walks, begin);
}

static double cost_since(const CellPass *p, uint64_t rows, size_t probes) {
  return PRICE_BUNDLE_ROW * (double)(p->worker->bundle.rows_scanned - rows) +
         PRICE_CELL_PROBE * (double)probes;
}

/* For up to SUMS_AT_ONCE probes at the bundle's time. */
static void answer_run(const CellPass *p, const uint32_t *picks, size_t count) {
  uint32_t *kept = p->worker->sifted_picks;
  Weight sums[SUMS_AT_ONCE];
  if (p->slot->bundle->lower_bounds->count) {
    count = sift_by_lower_bounds(p, picks, count, kept);
    picks = kept;
  }
  bundle_sums(p->slot->bundle, p->round->probes, picks, count, sums);
  lower_sums(p, picks, sums, count);
  for (size_t i = 0; p->round->walk_limits && i < count; i++) add_walk(p, picks[i], sums[i]);
}

/* The position after the probes from `first` on that are at the local time. It gallops, since they
 * may be few or many. */
static size_t end_of_run(const CellPass *p, Time local, size_t first) {
  const SubgraphView *subgraph = &p->worker->subgraph;
  const size_t stop = MIN(p->count, first + SUMS_AT_ONCE);
  size_t last = first, step = 1;
  for (; last + step < stop && subgraph_lasts(subgraph, local, time_of(p, last + step)); step *= 2)
    last += step;
  while (step /= 2)
    last +=
        last + step < stop && subgraph_lasts(subgraph, local, time_of(p, last + step)) ? step : 0;
  return last + 1;
}

/* Returns how many it answered before it gave up. */
static size_t answer_probes(const CellPass *p) {
  const SubgraphView *subgraph = &p->worker->subgraph;
  const uint64_t rows = p->worker->bundle.rows_scanned;
  size_t first = 0;
  for (size_t end = 0; first < p->count; first = end) {
    if (cost_since(p, rows, first) > p->task->credit + p->task->income * (double)first) break;
    const Time local = subgraph_time(subgraph, p->slot->bundle->time, time_of(p, first));
    end = end_of_run(p, local, first);
    if (local != p->slot->bundle->time) sync_to(p, local);
    answer_run(p, p->picks + first, end - first);
    shard_attend_seldom(p->shard);
  }
  p->report->cost += (float)cost_since(p, rows, first);
  return first;
}

static void turn_round(CellPass *p) {
  Indices *reversed = &p->worker->reversed_picks;
  RESIZE(*reversed, p->count);
  for (size_t i = 0; i < p->count; i++) reversed->at[i] = p->picks[p->count - 1 - i];
  p->picks = reversed->at;

  slot_discard(p->slot);
}

static Bundle *new_bundle(const CellPass *p) {
  Shard *shard = p->shard;
  const Graph *graph = &p->worker->subgraph.local.whole.graph;
  return graph->weighted
             ? bundle_create_weighted(&shard->pool, p->task->level_bytes, shard->config.vectors,
                                      graph)
             : bundle_create(&shard->pool, p->task->level_bytes, shard->config.vectors, NO_LEVEL);
}

/* They take a pass over the cell, and memory for every node. */
static bool wants_lower_bounds(const CellPass *p) {
  const Timeline *local = &p->worker->subgraph.local;
  const Bundle *bundle = p->slot->bundle;
  return !bundle->lower_bounds->count && 8 * p->count > p->task->cell_nodes + bundle->node_count &&
         !timeline_lowers(local, bundle->time, timeline_now(local));
}

static size_t expected_bytes(const Shard *shard, const CellTask *task) {
  const Cell *cell = &shard->dissection->cells.at[task->cell];
  const size_t lanes = roots_count(&cell->bundles.at[task->bundle]) > LANES ? MOST_LANES : LANES;
  /* A cell shares the pages along its edge with other cells. */
  const Node nodes = timeline_node_count(shard->timelines);
  const size_t directions = shard->timelines->whole.graph.directed ? DIRECTIONS : 1;
  return directions * bundle_bytes_for(MIN(nodes, task->cell_nodes + task->cell_nodes / 2), nodes,
                                       lanes * task->level_bytes);
}

static void pass_through(void *context) {
  CellPass *p = context;
  Shard *shard = p->shard;
  Worker *worker = p->worker;
  Timeline *timeline = &shard->timelines[TIMELINE_GRAPH];
  const CellMask cell_mask = {shard->dissection->places.at, p->cell->place};
  const Time first = time_of(p, 0);
  const uint32_t first_probe = p->picks[0];
  const Bundle *kept = p->slot->bundle;
  if (kept && (kept->time < timeline->oldest || kept->time > first)) slot_discard(p->slot);
  subgraph_begin(&worker->subgraph, timeline, (uint32_t)(worker - shard->workers), cell_mask,
                 &shard->dissection->sites, p->slot->bundle ? p->slot->bundle->time : first,
                 p->round->order.end);
  const bool is_spent =
      p->task->is_fleeting ||
      (!p->slot->bundle && !budget_has_room(&shard->budget, expected_bytes(shard, p->task)));
  const bool backward =
      (is_spent || p->task->may_reverse) && subgraph_try_reversing(&worker->subgraph);
  if (backward) turn_round(p);

  const bool is_new = !p->slot->bundle;
  if (is_new) p->slot->bundle = new_bundle(p);
  Bundle *bundle = p->slot->bundle;
  const uint64_t rows = worker->bundle.rows_scanned, planted = worker->bundle.trees_planted;
  bundle->cell_mask = cell_mask;
  bundle->time = 0;
  sync_to(p, subgraph_time(&worker->subgraph, 0, time_of(p, 0)));
  *(is_new ? &p->report->build_cost : &p->report->cost) = (float)cost_since(p, rows, 0);
  if (wants_lower_bounds(p)) bundle_store_lower_bounds(bundle);
  const size_t answered = answer_probes(p);
  if (answered < p->count)
    p->report->gave_up_at = p->round->probes[backward ? first_probe : p->picks[answered]].time;
  p->report->trees_built = (uint32_t)(worker->bundle.trees_planted - planted);
  p->report->level_bytes = (uint8_t)bundle_level_bytes(bundle);
  p->report->went_backward = backward;
  shard_note_peak(shard);
  bundle->time = subgraph_whole_time(&worker->subgraph, bundle->time);
  if (backward || p->task->is_fleeting) slot_discard(p->slot);
  subgraph_end(&worker->subgraph);
}

void cell_pass(Shard *shard, const CellRound *round, size_t index, const uint32_t *picks,
               BundleSlot *slot, uint32_t thread) {
  const CellTask *task = &round->tasks[index];
  CellPass pass = {shard,
                   &shard->workers[thread],
                   round,
                   task,
                   &round->reports[index],
                   picks + task->first,
                   task->end - task->first,
                   slot,
                   &shard->dissection->cells.at[task->cell]};
  budget_work_on(&shard->budget, slot, expected_bytes(shard, task), pass_through, &pass);
  pass.report->is_kept = slot->bundle != NULL;
  shard_attend(shard);
}
