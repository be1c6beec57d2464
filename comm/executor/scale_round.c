#include "comm/executor/scale_round.h"

static Executor *executor_of(const ScaleRound *r) { return r->router->executor; }

void scale_round_set_scale(ScaleRound *r, uint32_t slot, ScaleSpec spec) {
  Holdings *holdings = &r->holdings[slot];
  holdings->measured = (MeasuredPrice){0};
  holdings->holders.count = holdings->builds.count = 0;
  scales_set(r->scales, slot, spec);
}

static uint32_t *number_of(ScaleRound *r, uint32_t slot, BundleId bundle) {
  EXTEND(r->numbers[slot], (size_t)bundle + 1, 0);
  return &r->numbers[slot].at[bundle];
}

uint32_t scale_round_demand(ScaleRound *r, uint32_t slot, BundleId bundle) {
  const uint32_t demand = (uint32_t)PUSH(r->demands, (ScaleDemand){slot, bundle, 0});
  *number_of(r, slot, bundle) = demand + 1;
  return demand;
}

/* What holds for all of a round's lazy jobs, which are of one scale. */
typedef struct {
  Holdings *holdings; /* null if they are pinned */
  double changes;
  bool may_reverse;
} Terms;

static Terms terms_for(ScaleRound *r, uint32_t slot, const Profile *profile) {
  if (!profile) return (Terms){0};
  const Directory *directory = &r->scales->directories[slot];
  const ScaleSpec *spec = &directory->spec;
  const Window *window = r->router->window;
  Holdings *holdings = &r->holdings[slot];
  if (holdings->measured.price.build <= 0)
    holdings->measured.price = price_bundle(profile, spec->cover.radius, spec->depth,
                                            (double)MAX(directory->state.bundles, 1));
  EXTEND(holdings->holders, directory->state.bundles, 0xff);
  EXTEND(holdings->builds, directory->state.bundles, 0);
  const Span changes = window_changes(window, spec->timeline);
  const Timeline *timeline = &executor_of(r)->shard.timelines[spec->timeline];
  return (Terms){holdings, (double)span_length(changes),
                 !window->path_count &&
                     timeline_mostly_raises(timeline, changes.first, changes.end)};
}

/* A bundle's repairs are taken to go with its build. */
static void add_job(ScaleRound *r, Terms terms, uint32_t slot, BundleId bundle, double probes) {
  Job job = {.holder = pinned_owner(slot, bundle, executor_of(r)->link.ranks)};
  if (terms.holdings) {
    const BundlePrice mean = terms.holdings->measured.price;
    const double build = terms.holdings->builds.at[bundle],
                 size = build > 0 ? build / mean.build : 1;
    job = bundle_job((BundlePrice){size * mean.build, size * mean.update}, terms.changes,
                     terms.may_reverse, probes, terms.holdings->holders.at[bundle]);
  }
  scheduler_add(r->scheduler, slot, bundle, job);
}

static void assign(ScaleRound *r, Terms terms) {
  Executor *executor = executor_of(r);
  Scheduler *s = r->scheduler;
  scheduler_assign(s, executor, r->router->window, !terms.holdings);
  for (uint32_t job = 0; terms.holdings && job < s->jobs.count; job++)
    if (scheduler_takes_from(s, job, executor->link.rank))
      shard_drop_bundle(&executor->shard, s->bundles.at[job].group, s->bundles.at[job].bundle);
}

static void note_reports(ScaleRound *r, Holdings *holdings) {
  const Scheduler *s = r->scheduler;
  double builds = 0, built = 0, repairs = 0, changes = 0;
  for (size_t task = 0; task < s->tasks.count; task++) {
    const JobBundle job = s->bundles.at[s->schedule.at[task].job];
    const TaskReport report = s->tasks.at[task].report;
    if (job.group < MAX_RUNGS) scales_record_of(r->scales, job.group)->trees += report.trees_built;
    if (!holdings) continue;
    holdings->holders.at[job.bundle] = scheduler_holder(s, task);
    if (report.build_cost > 0) holdings->builds.at[job.bundle] = report.build_cost;
    builds += report.build_cost;
    built += report.build_cost > 0;
    repairs += report.forward_cost;
    changes += report.changes;
  }
  if (holdings) price_note_work(&holdings->measured, builds / MAX(built, 1), repairs, changes);
}

static void serve(ScaleRound *r, Round *round, Terms terms) {
  Executor *executor = executor_of(r);
  scheduler_fill_round(r->scheduler, executor->link.rank, round);
  const Activity before = executor_switch(executor, ACTIVITY_TREES);
  shard_serve(&executor->shard, round);
  executor_switch(executor, before);
  scheduler_gather_reports(r->scheduler, &executor->link);
  note_reports(r, terms.holdings);
}

static void probe(ScaleRound *r, Terms terms, bool is_shared) {
  Round round = router_send(r->router, sizeof(Bounds), is_shared ? NULL : &r->scheduler->own);
  round.is_shared = is_shared;
  serve(r, &round, terms);
  router_reply(r->router, &round, sizeof(Bounds));
  router_tighten_bounds(r->router);
}

static void count_probes(ScaleRound *r, uint32_t slot, uint64_t count) {
  if (slot < MAX_RUNGS) scales_record_of(r->scales, slot)->probes += count;
}

static void forget_numbers(ScaleRound *r, const ScaleDemand *demands, size_t count) {
  for (size_t i = 0; i < count; i++) r->numbers[demands[i].slot].at[demands[i].bundle] = 0;
}

/* Makes a job of each bundle that any rank has asked for, and leaves its number in this rank's
 * demand, in place of the count. */
static Terms add_demanded_jobs(ScaleRound *r, const ScaleDemand *all, size_t count,
                               const Profile *profile) {
  const Terms terms = terms_for(r, all->slot, profile);
  Jobs *jobs = &r->scheduler->jobs;
  scheduler_begin(r->scheduler);
  for (const ScaleDemand *demand = all; demand < all + count; demand++) {
    uint32_t *number = number_of(r, demand->slot, demand->bundle);
    if (!*number) add_job(r, terms, demand->slot, demand->bundle, 0);
    if (!*number) *number = (uint32_t)jobs->count;
    jobs->at[*number - 1].cost += (float)(PRICE_PROBE * demand->count);
    jobs->at[*number - 1].sliced_cost += (float)(PRICE_PROBE * demand->count);
    count_probes(r, demand->slot, demand->count);
  }
  for (ScaleDemand *own = r->demands.at; own < r->demands.at + r->demands.count; own++)
    own->count = r->numbers[own->slot].at[own->bundle] - 1;
  forget_numbers(r, all, count);
  return terms;
}

static void route(ScaleRound *r) {
  const Scheduler *s = r->scheduler;
  router_begin(r->router);
  for (size_t i = 0; i < r->routes.count; i++) {
    const Route route = r->routes.at[i];
    Probe sent = r->router->window->queries.at[route.query];
    uint32_t task = s->bundles.at[r->demands.at[route.demand].count].first_task;
    while (sent.segment >= s->tasks.at[task].segments.end) task++;
    sent.task = s->tasks.at[task].position;
    router_add(r->router, s->schedule.at[task].owner, sent, route.query);
  }
  r->routes.count = r->demands.count = 0;
}

bool scale_round_run(ScaleRound *r, const Profile *profile) {
  forget_numbers(r, r->demands.at, r->demands.count);
  link_all_gather(&executor_of(r)->link, PAYLOAD_OF(r->demands), &r->all_demands);
  const size_t count = inbox_bytes(&r->all_demands) / sizeof(ScaleDemand);
  if (!count) return false;
  const Terms terms = add_demanded_jobs(r, (const void *)r->all_demands.at, count, profile);
  assign(r, terms);
  route(r);
  probe(r, terms, false);
  return true;
}

void scale_round_run_shared(ScaleRound *r, uint32_t slot, BundleId bundles,
                            const Profile *profile) {
  Link *link = &executor_of(r)->link;
  Router *router = r->router;
  const Window *window = router->window;
  const uint64_t count = bundles ? link_sum(link, window->open.count) : 0;
  if (!count) return;
  count_probes(r, slot, count * bundles);
  const Terms terms = terms_for(r, slot, profile);
  scheduler_begin(r->scheduler);
  for (BundleId bundle = 0; bundle < bundles; bundle++)
    add_job(r, terms, slot, bundle, PRICE_SHARED_PROBE * (double)count);
  assign(r, terms);
  RESIZE(r->shared, window->open.count);
  for (size_t i = 0; i < window->open.count; i++)
    r->shared.at[i] = window->queries.at[window->open.at[i]];
  scheduler_find_needs(r->scheduler, link->ranks, router->needs);
  router_begin(router);
  for (Rank rank = 0; rank < link->ranks; rank++)
    router_lend(
        router, rank,
        (Outlet){.probes = r->shared.at, .count = r->shared.count, .queries = window->open.at},
        router->needs[rank]);
  probe(r, terms, true);
}

void scale_round_repair(ScaleRound *r, Span slots, const BundleId *counts) {
  scheduler_begin(r->scheduler);
  for (uint32_t slot = (uint32_t)slots.first; slot < slots.end; slot++)
    for (BundleId bundle = 0; bundle < counts[slot - slots.first]; bundle++)
      add_job(r, (Terms){0}, slot, bundle, 0);
  if (!r->scheduler->jobs.count) return;
  assign(r, (Terms){0});
  serve(r, &(Round){0}, (Terms){0});
}
