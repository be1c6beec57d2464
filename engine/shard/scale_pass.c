#include "engine/shard/scale_pass.h"

#include "engine/base/machine.h"

/* Each step backward goes through all of a bundle's root events. */
enum { MOST_REVERSED_EVENTS = 64 };

/* One task in progress. */
typedef struct {
  Shard *shard;
  const Round *round;
  size_t index;
  uint32_t thread;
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

static Bounds *bounds_of(const Pass *pass) {
  return round_bounds_of(pass->round, &pass->round->tasks[pass->index]);
}

static void add_walk(const Pass *pass, size_t index, Level upper) {
  const Probe *probe = &pass->round->probes[index];
  Worker *worker = worker_of(pass);
  /* A walk that ties is still sent, so that the choice among them does not depend on the layout. */
  if (upper >= probe->limit ||
      upper > __atomic_load_n(&bounds_of(pass)[index].upper, __ATOMIC_RELAXED) ||
      !shard_may_walk(pass->shard, upper))
    return;
  const size_t begin = walks_begin(&worker->walks, index, pass->round->tasks[pass->index].bundle);
  bundle_walk(pass->bundle, timeline_seek(pass->timeline, pass->thread, probe->time), probe->x,
              probe->y, bundle_lane_for(pass->bundle, probe->x, probe->y, upper), &worker->walks);
  walks_end(&worker->walks, begin);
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
      if (probes[first + i].walk != WALK_NONE) add_walk(pass, first + i, found[i].upper);
    }
    shard_attend_seldom(pass->shard);
  }
}

static void answer_by_trees(Pass *pass, size_t first, size_t end) {
  const Probe *probes = pass->round->probes;
  for (size_t next = first; first < end; first = next) {
    while (next < end && probes[next].time == probes[first].time) next++;
    advance(pass, probes[first].time);
    answer_run(pass, (Span){first, next}, end);
  }
}

static Time span_of(const Probe *first, size_t count) {
  return count ? first[count - 1].time - first->time : 0;
}

static bool may_reverse(const Pass *pass, const Task *task) {
  const BundleSlot *slot = pass->slot;
  const Probe *probes = pass->round->probes + task->first_probe;
  if (pass->shard->config.eager || pass->shard->scales[task->scale].spec.roots != ROOTS_COVER ||
      pass->roots.end - pass->roots.next > MOST_REVERSED_EVENTS ||
      !(task->is_slice ||
        reversing_pays(slot->repair_rows * (double)span_of(probes, task->probe_count),
                       reversal_setup(slot->build_rows, slot->bundle) * slot->changes)))
    return false;
  for (size_t i = 0; i < task->probe_count; i++)
    if (probes[i].walk != WALK_NONE) return false;
  return true;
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
    while (start > first && probes[start - 1].time == probes[end - 1].time) start--;
    retreat(pass, probes[start].time);
    answer_run(pass, (Span){start, end}, end);
  }
  subgraph_end(&worker_of(pass)->subgraph);
}

static void pass_through(void *context) {
  Pass *pass = context;
  Shard *shard = pass->shard;
  const Task *task = &pass->round->tasks[pass->index];
  Scale *scale = &shard->scales[task->scale];
  const BundleScratch *scratch = &worker_of(pass)->bundle;
  TaskReport *report = &pass->round->reports[pass->index];
  const size_t first = task->first_probe, end = first + task->probe_count;
  const double started = machine_seconds();
  const uint64_t planted = scratch->trees_planted, unbuilt = scratch->rows_scanned;
  const Probe *probes = pass->round->probes;
  BundleSlot *slot = pass->slot;
  const bool backward =
      may_reverse(pass, task) && turn_round(pass, probes[first].time, probes[end - 1].time);
  if (backward) slot_discard(slot);
  pass->bundle = slot->bundle;
  if (!pass->bundle) {
    pass->bundle = slot->bundle = bundle_create(&shard->pool, (uint32_t)scale->level_bytes,
                                                shard->config.vectors, scale->spec.depth);
    pass->bundle->time = backward      ? 0
                         : first < end ? probes[first].time
                                       : timeline_now(pass->timeline);
    if (backward)
      retreat(pass, probes[end - 1].time);
    else
      advance(pass, pass->bundle->time);
    slot->build_rows = (double)(scratch->rows_scanned - unbuilt);
    report->build_seconds = (float)(machine_seconds() - started);
    report->build_cost = (float)(PRICE_BUNDLE_ROW * slot->build_rows +
                                 PRICE_FRESH_BYTE * (double)bundle_bytes(pass->bundle));
  }
  const uint64_t rows = scratch->rows_scanned;
  (backward ? answer_backward : answer_by_trees)(pass, first, end);
  const double forward = (double)(scratch->rows_scanned - rows) / (backward ? BACKWARD_SHARE : 1);
  report->forward_cost = (float)(PRICE_BUNDLE_ROW * forward);
  report->changes = (uint32_t)span_of(probes + first, task->probe_count);
  slot->repair_rows += forward;
  slot->changes += report->changes;
  if (shard->config.eager) advance(pass, timeline_now(pass->timeline));
  report->seconds = (float)(machine_seconds() - started) - report->build_seconds;
  report->cost = (float)(PRICE_BUNDLE_ROW * (double)(scratch->rows_scanned - rows) +
                         PRICE_PROBE * task->probe_count);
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
  Scale *scale = &shard->scales[task->scale];
  Timeline *timeline = &shard->timelines[scale->spec.timeline];
  BundleSlot own = {0};
  Pass pass = {shard,    round,
               index,    thread,
               timeline, task->is_slice ? &own : task_slot(shard, task),
               NULL,     scale_roots(scale, task->bundle, timeline_node_count(timeline))};
  if (shard->config.eager)
    pass_through(&pass);
  else
    budget_work_on(&shard->budget, pass.slot, scale_bundle_bytes(shard, scale), pass_through,
                   &pass);
  round->reports[index].is_kept = pass.slot->bundle != NULL;
  shard_attend(shard);
  if (shard->config.eager && shard->pool.used > shard->config.memory)
    fail(STATUS_RESOURCES,
         "the eager trees have outgrown --memory %s; raise it, add ranks, or use --trees lazy",
         size_text((double)shard->config.memory).text);
}
