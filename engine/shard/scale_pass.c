#include "engine/shard/scale_pass.h"

/* Each step backward goes through all of a bundle's root events. */
enum { MOST_REVERSED_EVENTS = 64 };

/* One task in progress. */
typedef struct {
  Shard *shard;
  const Round *round;
  size_t index;
  uint32_t thread;
  TimelineId timeline_id;
  Timeline *timeline;
  BundleSlot *slot;
  Bundle *bundle;
  RootCursor roots;
} Pass;

static Worker *worker_of(const Pass *pass) { return &pass->shard->workers[pass->thread]; }

static void advance(Pass *pass, Time time) {
  do {
    const Time next = pass->shard->config.eager ? MIN(pass->bundle->time + 1, time) : time;
    bundle_sync(pass->bundle, &worker_of(pass)->bundle, pass->timeline, pass->thread, next,
                root_cursor_at(&pass->roots, next));
  } while (pass->bundle->time < time);
}

static Time time_of(const Pass *pass, size_t probe) {
  return round_time(pass->round, probe, pass->timeline_id);
}

static Bounds *bounds_of(const Pass *pass) { return pass->round->results; }

/* A walk that ties is still sent, so that the choice among them does not depend on the layout. */
static void add_walk(const Pass *pass, size_t index, Level upper) {
  const Probe *probe = &pass->round->probes[index];
  Walks *walks = &worker_of(pass)->walks;
  if (upper == NO_LEVEL ||
      upper > __atomic_load_n(&bounds_of(pass)[index].upper, __ATOMIC_RELAXED) ||
      !shard_may_walk(pass->shard))
    return;
  const size_t first = walks->nodes.count;
  bundle_walk(pass->bundle, timeline_seek(pass->timeline, pass->thread, time_of(pass, index)),
              probe->x, probe->y, bundle_lane_for(pass->bundle, probe->x, probe->y, upper),
              &walks->nodes);
  shard_end_walk(pass->shard, walks, first, index, pass->round->tasks[pass->index].bundle, upper);
}

/* Few bundles improve the bounds, so few need to swap them. */
static void tighten_together(Bounds *known, Bounds found) {
  Bounds seen, best;
  __atomic_load(known, &seen, __ATOMIC_RELAXED);
  do best = bounds_best(seen, found);
  while ((best.lower != seen.lower || best.upper != seen.upper) &&
         !__atomic_compare_exchange(known, &seen, &best, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED));
}

static void keep_bounds(const Pass *pass, Bounds *known, const Bounds *found, size_t count) {
  if (!pass->round->is_shared)
    memcpy(known, found, count * sizeof *known);
  else if (pass->shard->config.threads == 1)
    for (size_t i = 0; i < count; i++) known[i] = bounds_best(known[i], found[i]);
  else
    for (size_t i = 0; i < count; i++) tighten_together(&known[i], found[i]);
}

/* For probes at the bundle's time. Those before `foreseen` come next. */
static void answer_run(const Pass *pass, Span run, size_t foreseen) {
  enum { AT_ONCE = 512 };
  const Probe *probes = pass->round->probes;
  for (size_t first = run.first; first < run.end; first += AT_ONCE) {
    const size_t count = MIN(AT_ONCE, run.end - first);
    Bounds found[AT_ONCE];
    bundle_bounds(pass->bundle, probes + first, count, foreseen - first, found);
    keep_bounds(pass, bounds_of(pass) + first, found, count);
    for (size_t i = 0; i < count; i++) {
      assert(found[i].lower <= found[i].upper);
      if (round_wants_path(pass->round, first + i)) add_walk(pass, first + i, found[i].upper);
    }
  }
}

static void answer_by_trees(Pass *pass, size_t first, size_t end) {
  const Probe *probes = pass->round->probes;
  for (size_t next = first; first < end; first = next) {
    while (next < end && probes[next].segment == probes[first].segment) next++;
    advance(pass, time_of(pass, first));
    answer_run(pass, (Span){first, next}, end);
  }
}

static Time changes_in(const Pass *pass, Span probes) {
  return span_length(probes) ? time_of(pass, probes.end - 1) - time_of(pass, probes.first) : 0;
}

static bool may_reverse(const Pass *pass, const Task *task) {
  const BundleSlot *slot = pass->slot;
  return !pass->shard->config.eager && pass->shard->scales[task->group].spec.roots == ROOTS_COVER &&
         !pass->round->has_paths && pass->roots.end - pass->roots.next <= MOST_REVERSED_EVENTS &&
         (task->is_slice ||
          reversing_pays(slot->repair_rows * (double)changes_in(pass, task->probes),
                         reversal_setup(slot->build_rows, slot->bundle) * slot->changes));
}

/* Returns false, having done nothing, unless the changes are mostly deletions. */
static bool turn_round(Pass *pass, Time from, Time to) {
  SubgraphView *subgraph = &worker_of(pass)->subgraph;
  subgraph_begin(subgraph, pass->timeline, pass->thread, (CellMask){0}, &(Sites){0}, from, to);
  const bool is_backward = subgraph_try_reversing(subgraph);
  if (!is_backward) subgraph_end(subgraph);
  return is_backward;
}

static void retreat(Pass *pass, Time time) {
  Worker *worker = worker_of(pass);
  RootCursor roots = pass->roots;
  bundle_sync(pass->bundle, &worker->bundle, &worker->subgraph.local, 0,
              subgraph_steps_to(&worker->subgraph, time), root_cursor_at(&roots, time));
}

static void answer_backward(Pass *pass, size_t first, size_t end) {
  const Probe *probes = pass->round->probes;
  for (size_t start = end; end > first; end = start) {
    while (start > first && probes[start - 1].segment == probes[end - 1].segment) start--;
    retreat(pass, time_of(pass, start));
    answer_run(pass, (Span){start, end}, end);
  }
  subgraph_end(&worker_of(pass)->subgraph);
}

static void pass_through(void *context) {
  Pass *pass = context;
  Shard *shard = pass->shard;
  const Task *task = &pass->round->tasks[pass->index];
  Scale *scale = &shard->scales[task->group];
  const BundleScratch *scratch = &worker_of(pass)->bundle;
  TaskReport *report = &pass->round->reports[pass->index];
  const size_t first = task->probes.first, end = task->probes.end;
  const uint64_t planted = scratch->trees_planted, unbuilt = scratch->rows_scanned;
  BundleSlot *slot = pass->slot;
  const bool backward =
      may_reverse(pass, task) && turn_round(pass, time_of(pass, first), time_of(pass, end - 1));
  if (backward) slot_discard(slot);
  pass->bundle = slot->bundle;
  if (!pass->bundle) {
    pass->bundle = slot->bundle = bundle_create(&shard->pool, (uint32_t)scale->level_bytes,
                                                shard->config.vectors, scale->spec.depth);
    pass->bundle->time = backward      ? 0
                         : first < end ? time_of(pass, first)
                                       : timeline_now(pass->timeline);
    if (backward)
      retreat(pass, time_of(pass, end - 1));
    else
      advance(pass, pass->bundle->time);
    slot->build_rows = (double)(scratch->rows_scanned - unbuilt);
    report->build_cost = (float)(PRICE_BUNDLE_ROW * slot->build_rows +
                                 PRICE_FRESH_BYTE * (double)bundle_bytes(pass->bundle));
  }
  const uint64_t rows = scratch->rows_scanned;
  (backward ? answer_backward : answer_by_trees)(pass, first, end);
  const double forward = (double)(scratch->rows_scanned - rows) / (backward ? BACKWARD_SHARE : 1);
  report->forward_cost = (float)(PRICE_BUNDLE_ROW * forward);
  report->changes = (uint32_t)changes_in(pass, task->probes);
  slot->repair_rows += forward;
  slot->changes += report->changes;
  if (shard->config.eager) advance(pass, timeline_now(pass->timeline));
  report->cost = (float)(PRICE_BUNDLE_ROW * (double)(scratch->rows_scanned - rows) +
                         PRICE_PROBE * (double)(end - first));
  report->trees_built = (uint32_t)(scratch->trees_planted - planted);
  shard_note_peak(shard);
  raise_to(&scale->level_bytes, bundle_level_bytes(pass->bundle));
  raise_to(&scale->largest_bundle, bundle_bytes(pass->bundle));
  if (backward || task->is_slice) slot_discard(slot);
}

size_t scale_bundle_bytes(const Shard *shard, const Scale *scale) {
  const Node nodes = timeline_node_count(shard->timelines);
  return scale->largest_bundle ? scale->largest_bundle
                               : bundle_bytes_for(nodes, nodes, LANES * scale->level_bytes);
}

void scale_pass(Shard *shard, const Round *round, size_t index, uint32_t thread) {
  const Task *task = &round->tasks[index];
  Scale *scale = &shard->scales[task->group];
  Timeline *timeline = &shard->timelines[scale->spec.timeline];
  BundleSlot own = {0};
  Pass pass = {.shard = shard,
               .round = round,
               .index = index,
               .thread = thread,
               .timeline_id = scale->spec.timeline,
               .timeline = timeline,
               .slot = task->is_slice ? &own : task_slot(shard, task),
               .roots = scale_roots(scale, task->bundle, timeline_node_count(timeline))};
  if (shard->config.eager)
    pass_through(&pass);
  else
    budget_work_on(&shard->budget, pass.slot, scale_bundle_bytes(shard, scale), pass_through,
                   &pass);
  round->reports[index].is_kept = pass.slot->bundle != NULL;
  if (shard->config.eager && shard->pool.used > shard->config.memory)
    fail(STATUS_RESOURCES,
         "the eager trees have outgrown --memory %s; raise it, add ranks, or use --trees lazy",
         size_text((double)shard->config.memory).text);
}
