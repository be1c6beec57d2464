#include "comm/methods/separators/cell_round.h"

/* The searches that trees spare are only estimated, so they may spend somewhat more. */
#define INCOME_SPENT 1.25

/* One thread's, to find the probes for one rank. */
struct Picker {
  VECTOR(Span) needs; /* by cell: the segments for which the rank has a task of it or around it */
  char gap[FALSE_SHARING_GAP];
};

static Executor *executor_of(const CellRounds *r) { return &r->stage->executor; }

static CellId cell_of(const CellRounds *r, const Probe *probe) {
  return dissection_cell(r->policy->dissection, probe->place);
}

static void drop_evicted(CellRounds *r) {
  for (Indices *evicted = &r->policy->evicted; evicted->count;) {
    const CellId cell = evicted->at[--evicted->count];
    for (BundleId bundle = 0; bundle < r->policy->dissection->cells.at[cell].bundles.count;
         bundle++)
      cells_drop_bundle(&executor_of(r)->shard, cell, bundle);
  }
}

/* Leaves open only the queries whose cells are whole or asleep, and takes their places away. */
static void withhold(CellRounds *r, const Locator *locator, bool are_all_served) {
  Window *window = &r->stage->window;
  const Indices list = are_all_served ? locator->unparted : window->open;
  window->open.count = 0;
  for (size_t i = 0; i < list.count; i++) {
    Probe *query = &window->queries.at[list.at[i]];
    if (!are_all_served && query->place != NOWHERE &&
        r->policy->caches.at[cell_of(r, query)].turn.is_used)
      continue;
    query->place = NOWHERE;
    window->open.at[window->open.count++] = list.at[i];
  }
}

/* Fresh memory costs about a build. So trees that have paid in one long window, or in what may be
 * the last, are kept only when they are wanted again. */
static void add_jobs(CellRounds *r, CellId cell, double changes, bool may_reverse) {
  CellCache *cache = &r->policy->caches.at[cell];
  const size_t count = cache->bundles.count;
  const double bundles = (double)MAX(count, 1), held = cache->turn.held;
  const BundlePrice price = cache->price;
  const CellTerms terms = r->terms.at[cell] = (CellTerms){
      .nodes = (Node)r->policy->plan->accounts.at[cell].nodes,
      .level_bytes = cache->level_bytes,
      .is_fleeting = !cache->has_had_trees && r->policy->caches.at[TOP_CELL].turn.held >=
                                                  MIN(LONG_WINDOW, stage_queries_to_come(r->stage)),
      .may_reverse = reversing_pays(price.update * changes, price.build),
      .credit = (float)(MAX(cache->balance / bundles, price.build)),
      .income = (float)(INCOME_SPENT * cache->turn.income / bundles / held)};
  for (BundleId bundle = 0; bundle < count; bundle++) {
    const BundleCache *own = &cache->bundles.at[bundle];
    Job job =
        bundle_job(own->measured.price, changes, may_reverse, PRICE_CELL_PROBE * held, own->holder);
    if (terms.is_fleeting) job.cost = job.sliced_cost;
    scheduler_add(&r->stage->scheduler, cell, bundle, job);
  }
}

static void assign(CellRounds *r, Span changes) {
  Executor *executor = executor_of(r);
  Scheduler *s = &r->stage->scheduler;
  const bool may_reverse =
      timeline_mostly_raises(executor->shard.timelines, changes.first, changes.end);
  RESIZE(r->terms, r->policy->caches.count);
  scheduler_begin(s);
  for (size_t i = 0; i < r->policy->used.count; i++)
    add_jobs(r, r->policy->used.at[i], (double)span_length(changes), may_reverse);
  scheduler_assign(s, executor, &r->stage->window, false);
  for (uint32_t job = 0; job < s->jobs.count; job++)
    if (scheduler_takes_from(s, job, executor->link.rank))
      cells_drop_bundle(&executor->shard, s->bundles.at[job].group, s->bundles.at[job].bundle);
}

static void list_tasks_by_rank(CellRounds *r) {
  const Scheduler *s = &r->stage->scheduler;
  r->rank_starts.count = 0;
  PUSH(r->rank_starts, 0);
  for (Rank rank = 0; rank < s->task_counts.count; rank++) {
    const uint32_t end = r->rank_starts.at[rank] + s->task_counts.at[rank];
    PUSH(r->rank_starts, end);
  }
  RESIZE(r->tasks_by_rank, s->tasks.count);
  for (uint32_t task = 0; task < s->tasks.count; task++)
    r->tasks_by_rank
        .at[r->rank_starts.at[s->schedule.at[task].owner] + s->tasks.at[task].position] = task;
}

static const Span *needs_of_rank(const CellRounds *r, struct Picker *picker, Rank rank) {
  const Scheduler *s = &r->stage->scheduler;
  const Indices *used = &r->policy->used;
  Span *needs = RESERVE(picker->needs, r->policy->caches.count);
  for (size_t i = 0; i < used->count; i++) needs[used->at[i]] = (Span){0, 0};
  for (uint32_t i = r->rank_starts.at[rank]; i < r->rank_starts.at[rank + 1]; i++) {
    const uint32_t task = r->tasks_by_rank.at[i];
    Span *need = &needs[s->bundles.at[s->schedule.at[task].job].group];
    *need = span_hull(*need, s->tasks.at[task].segments);
  }
  for (size_t i = used->count; i-- > 0;) {
    const CellId cell = used->at[i], parent = r->policy->dissection->cells.at[cell].parent;
    needs[cell] = span_hull(needs[cell], needs[parent]);
  }
  return needs;
}

/* A rank that needs the top cell's probes for all its segments gets the window's own list. */
static void fill_outlet(void *context, size_t index, uint32_t thread) {
  CellRounds *r = context;
  const Rank rank = (Rank)index;
  Router *router = &r->stage->router;
  const Window *window = &r->stage->window;
  const Span own = window_own(window, window->asked), all = router->needs[rank];
  if (!span_length(all) || !span_length(own)) return;
  const Span *needs = needs_of_rank(r, &r->pickers[thread], rank);
  const Probe *queries = window->queries.at + own.first;
  if (span_length(needs[TOP_CELL]) == span_length(all)) {
    router_lend(router, rank,
                (Outlet){.probes = queries, .count = span_length(own), .first_query = own.first},
                all);
    return;
  }
  Outlet *outlet = &router->outlets[rank];
  const Span within = {probes_before(queries, span_length(own), all.first),
                       probes_before(queries, span_length(own), all.end)};
  for (size_t first = within.first; first < within.end; first += SUMS_AT_ONCE) {
    Probe *copies = RESERVE(outlet->copies, outlet->copies.count + SUMS_AT_ONCE);
    uint32_t *numbers = RESERVE(outlet->copied_queries, outlet->copies.count + SUMS_AT_ONCE);
    size_t count = outlet->copies.count;
    for (size_t i = first; i < MIN(first + SUMS_AT_ONCE, within.end); i++) {
      copies[count] = queries[i];
      numbers[count] = (uint32_t)(own.first + i);
      count += (queries[i].place != NOWHERE) &
               span_holds(needs[cell_of(r, &queries[i])], queries[i].segment);
    }
    outlet->copies.count = outlet->copied_queries.count = count;
  }
}

static void route(CellRounds *r) {
  const Executor *executor = executor_of(r);
  Router *router = &r->stage->router;
  const uint32_t threads = executor->shard.config.threads;
  if (!r->pickers) r->pickers = NEW(struct Picker, threads);
  list_tasks_by_rank(r);
  scheduler_find_needs(&r->stage->scheduler, executor->link.ranks, router->needs);
  router_begin(router);
  parallel_for(r->stage->window.queries.count < SHORT_WINDOW ? 1 : threads, executor->link.ranks,
               fill_outlet, r);
}

static void serve(CellRounds *r, Span changes) {
  Executor *executor = executor_of(r);
  Router *router = &r->stage->router;
  const size_t sum_bytes = cells_sum_bytes(&executor->shard);
  CellRound round = {router_send(router, sum_bytes, NULL), r->terms.at, changes.first, changes.end};
  round.round.is_shared = true;
  scheduler_fill_round(&r->stage->scheduler, executor->link.rank, &round.round);
  const Activity before = executor_switch(executor, ACTIVITY_TREES);
  cells_serve(&executor->shard, &round);
  executor_switch(executor, before);
  router_reply(router, &round.round, sum_bytes);
  router_lower_distances(router, sum_bytes);
  scheduler_gather_reports(&r->stage->scheduler, &executor->link);
}

/* Returns the first segment at which any task gave up. */
static uint32_t note_reports(CellRounds *r) {
  const Scheduler *s = &r->stage->scheduler;
  uint32_t gave_up_at = SERVED_ALL;
  for (size_t task = 0; task < s->tasks.count; task++) {
    const JobBundle job = s->bundles.at[s->schedule.at[task].job];
    const TaskReport report = s->tasks.at[task].report;
    CellCache *cache = &r->policy->caches.at[job.group];
    BundleCache *bundle = &cache->bundles.at[job.bundle];
    bundle->holder = scheduler_holder(s, task);
    cache->has_had_trees = true;
    cache->level_bytes = MAX(cache->level_bytes, report.level_bytes);
    cache->turn.spent += report.build_cost + report.cost;
    cache->turn.gave_up_at = MIN(cache->turn.gave_up_at, report.gave_up_at);
    price_note_work(&bundle->measured, report.build_cost, report.forward_cost, report.changes);
    gave_up_at = MIN(gave_up_at, report.gave_up_at);
    r->trees_built += report.trees_built;
    if (s->schedule.at[task].owner == executor_of(r)->link.rank) r->own_cost += report.cost;
  }
  return gave_up_at;
}

/* What the other cells have found for them is a bound. */
static void reopen_unserved(CellRounds *r) {
  Window *window = &r->stage->window;
  const Span own = window_own(window, window->asked);
  const size_t open = window->open.count;
  for (size_t i = own.first; i < own.end; i++) {
    const Probe *query = &window->queries.at[i];
    if (query->place != NOWHERE && !policy_has_served(r->policy, cell_of(r, query), query->segment))
      PUSH(window->open, (uint32_t)i);
  }
  r->served -= link_sum(&executor_of(r)->link, window->open.count - open);
  SORT(window->open, compare_indices);
}

bool cell_round_run(CellRounds *r, const Locator *locator) {
  const Span changes = window_changes(&r->stage->window, TIMELINE_GRAPH);
  r->own_cost = 0;
  if (!locator->parted_count) return locator->unparted_count > 0;
  policy_choose(r->policy, &locator->parted, changes.first, changes.end);
  drop_evicted(r);
  const CellTurn top = r->policy->caches.at[TOP_CELL].turn;
  if (!top.is_used) return true;
  withhold(r, locator, top.held == locator->parted_count);
  assign(r, changes);
  route(r);
  serve(r, changes);
  r->served += top.held;
  const bool has_given_up = note_reports(r) != SERVED_ALL;
  if (has_given_up) reopen_unserved(r);
  policy_settle(r->policy);
  drop_evicted(r);
  return has_given_up || top.held < locator->parted_count + locator->unparted_count;
}
