#include "engine/shard/cell_pass.h"

#include "engine/paths/bundle_path.h"

typedef struct {
  Shard *shard;
  Worker *worker;
  const Round *round;
  const Task *task;
  CellTerms terms;
  size_t bytes; /* that its bundle is expected to take */
  Time end;     /* of its changes */
  TaskReport *report;
  const uint32_t *picks; /* of its slice, in the order of the pass */
  size_t count;
  BundleSlot *slot;
  const Cell *cell;
} CellPass;

static Time time_of(const CellPass *p, size_t position) {
  return round_time(p->round, p->picks[position], TIMELINE_GRAPH);
}

static void sync_to(const CellPass *p, Time local) {
  bundle_sync(p->slot->bundle, &p->worker->bundle, &p->worker->subgraph.local, 0, local,
              &p->cell->bundles.at[p->task->bundle]);
}

#define LOWER_SUMS(Type, p, picks, sums, count)                                                    \
  do {                                                                                             \
    Type *least = (p)->round->results;                                                             \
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

static inline Weight least_so_far(const Round *round, uint32_t index, bool is_weighted) {
  return is_weighted ? __atomic_load_n((Weight *)round->results + index, __ATOMIC_RELAXED)
                     : __atomic_load_n((Level *)round->results + index, __ATOMIC_RELAXED);
}

static inline Weight lower_bound_of(const LowerBound *bounds, uint32_t bits, ExitTable table,
                                    End end, Direction direction) {
  if (!end_is_removed(end)) return (Weight)bounds[end] << bits;
  const Exits exits = exits_of_removed(table, end, direction);
  LowerBound least = UINT16_MAX;
  for (uint32_t i = 0; i < MOST_EXITS; i++)
    least = MIN(least, bounds[exits.at[MIN(i, exits.count - 1)].node]);
  return (Weight)least << bits;
}

/* Keeps the probes whose sums so far the bundle may lower, or, for the sake of walks, equal. */
static size_t sift_by_lower_bounds(const CellPass *p, const uint32_t *picks, size_t count,
                                   uint32_t *kept) {
  const Bundle *bundle = p->slot->bundle;
  const LowerBound *from = bundle->lower_bounds[bundle->directions - 1].at,
                   *to = bundle->lower_bounds[OUTWARD].at;
  const uint32_t bits = bundle_lower_bound_bits(bundle, bundle_level_bytes(bundle));
  const Round round = *p->round;
  const ExitTable table = shard_exits(p->shard);
  const bool is_weighted = bundle->is_weighted;
  size_t kept_count = 0;
  for (size_t i = 0; i < count; i++) {
    const Probe *probe = &round.probes[picks[i]];
    const Weight lower_bound = lower_bound_of(from, bits, table, probe->x, OUTWARD) +
                               lower_bound_of(to, bits, table, probe->y, INWARD);
    kept[kept_count] = picks[i];
    kept_count += lower_bound + !round.has_paths <= least_so_far(&round, picks[i], is_weighted);
  }
  return kept_count;
}

/* A path that ties is still sent, since it may be the first. */
static void add_path(const CellPass *p, uint32_t index, Weight sum) {
  const Bundle *bundle = p->slot->bundle;
  if (sum == NO_WEIGHT || !round_wants_path(p->round, index) ||
      sum > least_so_far(p->round, index, bundle->is_weighted) || !shard_may_walk(p->shard))
    return;
  Worker *worker = p->worker;
  const PathQuery query = shard_path_query(p->shard, p->round, index,
                                           timeline_seek(&worker->subgraph.local, 0, bundle->time));
  const size_t first = worker->walks.nodes.count;
  if (bundle_path(bundle, &worker->tight, &query, sum, &worker->walks.nodes))
    shard_end_walk(p->shard, &worker->walks, first, index, 0, sum);
}

static double repairs_so_far(const CellPass *p) {
  return (shard_is_weighted(p->shard) ? PRICE_WEIGHED_ROW : PRICE_BUNDLE_ROW) *
         (double)p->worker->bundle.rows_scanned;
}

/* A search too would have to go along each path. */
static double work_so_far(const CellPass *p, size_t probes) {
  enum { ARCS_ALONG_A_NODE = 2 };
  const double beside_paths = (double)p->worker->tight.arcs_scanned -
                              ARCS_ALONG_A_NODE * (double)p->worker->walks.nodes.count;
  const double each = shard_is_weighted(p->shard) ? PRICE_WEIGHED_TIGHT_ARC : PRICE_TIGHT_ARC;
  return repairs_so_far(p) + each * beside_paths + PRICE_CELL_PROBE * (double)probes;
}

/* For up to SUMS_AT_ONCE probes at the bundle's time. */
static void answer_run(const CellPass *p, const uint32_t *picks, size_t count) {
  uint32_t *kept = p->worker->sifted_picks;
  Weight sums[SUMS_AT_ONCE];
  if (p->slot->bundle->lower_bounds->count) {
    count = sift_by_lower_bounds(p, picks, count, kept);
    picks = kept;
  }
  bundle_sums(p->slot->bundle, shard_exits(p->shard), p->round->probes, picks, count, sums);
  lower_sums(p, picks, sums, count);
  for (size_t i = 0; p->round->has_paths && i < count; i++) add_path(p, picks[i], sums[i]);
}

/* A path may be dear, so a task looks at its credit after each. */
static size_t end_at_path(const CellPass *p, size_t first) {
  enum { FARTHEST_LOOK = 32 };
  const size_t stop = MIN(p->count, first + (p->round->has_paths ? FARTHEST_LOOK : SUMS_AT_ONCE));
  while (p->round->has_paths && first < stop)
    if (round_wants_path(p->round, p->picks[first++])) return first;
  return stop;
}

/* The position after the probes from `first` on that are at the local time. It gallops, since they
 * may be few or many. */
static size_t end_of_run(const CellPass *p, Time local, size_t first) {
  const SubgraphView *subgraph = &p->worker->subgraph;
  const size_t stop = end_at_path(p, first);
  size_t last = first, step = 1;
  for (; last + step < stop && subgraph_lasts(subgraph, local, time_of(p, last + step)); step *= 2)
    last += step;
  while (step /= 2)
    last +=
        last + step < stop && subgraph_lasts(subgraph, local, time_of(p, last + step)) ? step : 0;
  return last + 1;
}

/* Returns how many it answered before it gave up. What it saves early may pay for little later. */
static size_t answer_probes(const CellPass *p) {
  const SubgraphView *subgraph = &p->worker->subgraph;
  enum { MOST_CREDITS = 4 };
  const double work = work_so_far(p, 0), repairs = repairs_so_far(p);
  size_t first = 0;
  for (double credit = p->terms.credit; first < p->count && credit >= 0;) {
    const double before = work_so_far(p, first);
    const Time local = subgraph_time(subgraph, p->slot->bundle->time, time_of(p, first));
    const size_t end = end_of_run(p, local, first);
    if (local != p->slot->bundle->time) sync_to(p, local);
    answer_run(p, p->picks + first, end - first);
    credit = MIN(credit + p->terms.income * (double)(end - first), MOST_CREDITS * p->terms.credit) -
             (work_so_far(p, end) - before);
    first = end;
  }
  p->report->cost += (float)MAX(work_so_far(p, first) - work, 0);
  p->report->forward_cost +=
      (float)((repairs_so_far(p) - repairs) / (subgraph->is_backward ? BACKWARD_SHARE : 1));
  return first;
}

static void turn_round(CellPass *p) {
  Indices *reversed = &p->worker->reversed_picks;
  RESIZE(*reversed, p->count);
  for (size_t i = 0; i < p->count; i++) reversed->at[i] = p->picks[p->count - 1 - i];
  p->picks = reversed->at;

  slot_discard(p->slot);
}

/* They take a pass over the cell, and memory for every node. */
static bool wants_lower_bounds(const CellPass *p) {
  const Timeline *local = &p->worker->subgraph.local;
  const Bundle *bundle = p->slot->bundle;
  return !bundle->lower_bounds->count && 8 * p->count > p->terms.nodes + bundle->node_count &&
         !timeline_lowers(local, bundle->time, timeline_now(local));
}

size_t cell_pass_bytes(const Shard *shard, const CellRound *round, const Task *task) {
  const CellTerms *terms = &round->terms[task->group];
  const Roots *roots = &shard->dissection->cells.at[task->group].bundles.at[task->bundle];
  const size_t lanes = roots->at[LANES] == NO_NODE ? LANES : MOST_LANES;
  /* A cell shares the pages along its edge with other cells. */
  const Node nodes = timeline_node_count(shard->timelines);
  const size_t rows = graph_directions(&shard->timelines->whole.graph) *
                      bundle_bytes_for(MIN(nodes, terms->nodes + terms->nodes / 2), nodes,
                                       lanes * terms->level_bytes);
  return rows + rows / 16; /* with spare pages and lower bounds */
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
  const Time start = p->slot->bundle ? p->slot->bundle->time : first;
  subgraph_begin(&worker->subgraph, timeline, (uint32_t)(worker - shard->workers), cell_mask,
                 &shard->dissection->sites, start, p->end);
  const bool is_spent =
      p->terms.is_fleeting || (!p->slot->bundle && !budget_has_room(&shard->budget, p->bytes));
  const bool backward =
      (is_spent || p->terms.may_reverse) && subgraph_try_reversing(&worker->subgraph);
  if (backward) turn_round(p);

  const bool is_new = !p->slot->bundle;
  if (is_new)
    p->slot->bundle =
        shard_new_bundle(shard, &worker->subgraph.local.whole.graph, p->terms.level_bytes);
  Bundle *bundle = p->slot->bundle;
  TaskReport *report = p->report;
  const double repairs = repairs_so_far(p);
  const uint64_t planted = worker->bundle.trees_planted;
  bundle->cell_mask = cell_mask;
  bundle->time = 0;
  sync_to(p, subgraph_time(&worker->subgraph, 0, time_of(p, 0)));
  *(is_new ? &report->build_cost : &report->cost) = (float)(repairs_so_far(p) - repairs);
  report->forward_cost = report->cost;
  if (wants_lower_bounds(p)) bundle_store_lower_bounds(bundle);
  const size_t answered = answer_probes(p);
  if (answered < p->count)
    report->gave_up_at = p->round->probes[backward ? first_probe : p->picks[answered]].segment;
  const Time reached = time_of(p, answered ? answered - 1 : 0);
  report->changes = (uint32_t)MIN(backward ? p->end - reached : reached - start, UINT32_MAX);
  report->trees_built = (uint32_t)(worker->bundle.trees_planted - planted);
  report->level_bytes = (uint8_t)bundle_level_bytes(bundle);
  shard_note_peak(shard);
  bundle->time = subgraph_whole_time(&worker->subgraph, bundle->time);
  if (backward || p->terms.is_fleeting) slot_discard(p->slot);
  subgraph_end(&worker->subgraph);
}

/* Only a slice ends before its round, since the thread's whole view must move to that time. */
void cell_pass(Shard *shard, const CellRound *round, size_t index, Indices picks, BundleSlot *slot,
               uint32_t thread) {
  const Task *task = &round->round.tasks[index];
  const size_t first = indices_below(picks.at, picks.count, task->probes.first);
  CellPass pass = {.shard = shard,
                   .worker = &shard->workers[thread],
                   .round = &round->round,
                   .task = task,
                   .terms = round->terms[task->group],
                   .bytes = cell_pass_bytes(shard, round, task),
                   .report = &round->round.reports[index],
                   .picks = picks.at + first,
                   .count = indices_below(picks.at, picks.count, task->probes.end) - first,
                   .slot = slot,
                   .cell = &shard->dissection->cells.at[task->group]};
  *pass.report = (TaskReport){.gave_up_at = SERVED_ALL};
  if (!pass.count) return;
  pass.terms.is_fleeting |= task->is_slice;
  pass.end = task->is_slice ? time_of(&pass, pass.count - 1) : round->end;
  budget_work_on(&shard->budget, slot, pass.bytes, pass_through, &pass);
  pass.report->is_kept = slot->bundle != NULL;
}
