#include "comm/coordinator/coordinator.h"

/* How many times a bundle's recent work is expected to recur, when weighing a move. */
#define REBALANCE_HORIZON 1.5

/* Spreads a scale's bundles evenly before any has been timed. */
#define NOMINAL_SECONDS 1e-6

enum { BUSY_ROUND_PER_RANK = 256 };

static bool is_dealt(const Coordinator *c, uint32_t slot) {
  return c->options.eager || slot == SCALE_INSERTIONS;
}

static Placement place(Coordinator *c, Directory *directory, BundleId bundle) {
  while (directory->placements.count <= bundle)
    PUSH(directory->placements, (Placement){.owner = NO_RANK});
  Placement *placement = &directory->placements.at[bundle];
  if (placement->owner == NO_RANK) {
    /* Until it is measured, a bundle is taken to cost as much as the average one. */
    double total = 0;
    for (Rank rank = 0; rank < coordinator_ranks(c); rank++) total += directory->loads[rank];
    placement->owner =
        partition_place(directory->loads, coordinator_ranks(c),
                        NOMINAL_SECONDS + total / (double)(directory->news.bundles + 1));
  }
  return *placement;
}

static uint32_t add_task(Coordinator *c, uint32_t slot, BundleId bundle, Placement placement) {
  const uint32_t number = (uint32_t)c->router.tasks.count;
  PUSH(c->router.tasks,
       (RoutedTask){{slot, bundle, 0, 0}, placement.owner, number, placement.cost});
  return number;
}

uint32_t router_task(Coordinator *c, uint32_t slot, BundleId bundle) {
  Directory *directory = &c->directories[slot];
  EXTEND(directory->task_of, (size_t)bundle + 1, 0);
  if (!directory->task_of.at[bundle]) {
    const Placement dealt = {.owner = router_dealt_owner(c, slot, bundle)};
    directory->task_of.at[bundle] =
        1 + add_task(c, slot, bundle, is_dealt(c, slot) ? dealt : place(c, directory, bundle));
  }
  return directory->task_of.at[bundle] - 1;
}

/* Threads take a rank's tasks in order, so the dearest go first. */
static int by_owner_then_cost(const void *a, const void *b) {
  const RoutedTask *left = a, *right = b;
  if (left->owner != right->owner) return ORDER(left->owner, right->owner);
  return left->cost != right->cost ? ORDER(right->cost, left->cost)
                                   : ORDER(left->number, right->number);
}

/* Lays out one rank's request, and points an outlet at each task's part of it. */
static void lay_out_outlets(Coordinator *c, Rank rank, const RoutedTask *tasks, size_t count) {
  Router *router = &c->router;
  Task *sent = message_add(&c->personal[rank], count, sizeof(Task));
  uint32_t probe_count = 0;
  for (size_t i = 0; i < count; i++) {
    sent[i] = tasks[i].task;
    sent[i].first_probe = probe_count;
    probe_count += sent[i].probe_count;
  }
  Probe *probes = message_add(&c->personal[rank], probe_count, sizeof(Probe));
  RESIZE(router->queries_sent[rank], probe_count);
  uint32_t *queries = router->queries_sent[rank].at;
  for (const RoutedTask *task = tasks; task < tasks + count; task++) {
    const Directory *directory = &c->directories[task->task.scale];
    router->outlets.at[task->number] = (Outlet){probes, queries, directory->spec.timeline};
    probes += task->task.probe_count;
    queries += task->task.probe_count;
  }
}

static size_t tasks_of_rank(const Router *router, size_t first, Rank rank) {
  size_t end = first;
  while (end < router->tasks.count && router->tasks.at[end].owner == rank) end++;
  return end - first;
}

/* Of equally short walks the least is kept, so the order of arrival does not matter. */
static void merge_walks(Coordinator *c, Rank rank, const uint32_t *sent) {
  size_t size;
  const Node *records = TAKE(&c->readers[rank], Node, &size);
  for (const Node *record = records; record < records + size; record += WALK_HEADER + record[1]) {
    const Node *walk = record + WALK_HEADER, count = record[1];
    Nodes *best = &c->walks.at[c->queries.at[sent[record[0]]].walk].best;
    if (!count || (best->count && best->count < count)) continue;
    if (best->count == count && memcmp(best->at, walk, count * sizeof *walk) <= 0) continue;
    best->count = 0;
    APPEND(*best, walk, count);
  }
}

/* `sent` has the query of each of the rank's probes. */
static void merge_bounds(Coordinator *c, Rank rank, const uint32_t *sent) {
  enum { AHEAD = 16 };
  size_t count;
  const Bounds *bounds = TAKE(&c->readers[rank], Bounds, &count);
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(&c->queries.at[sent[MIN(i + AHEAD, count - 1)]].bounds);
    Bounds *known = &c->queries.at[sent[i]].bounds;
    *known = bounds_best(*known, bounds[i]);
  }
  merge_walks(c, rank, sent);
}

static void note_work(Coordinator *c, const Task *task, TaskReport report) {
  Directory *directory = &c->directories[task->scale];
  directory->task_of.at[task->bundle] = 0;
  if (task->scale >= MAX_RUNGS) return;
  c->records.at[directory->record].trees += report.trees_built;
  c->records.at[directory->record].probes += task->probe_count;
  if (is_dealt(c, task->scale)) return;
  Placement *placement = &directory->placements.at[task->bundle];
  placement->cost += report.seconds;
  placement->moving_cost = MAX(placement->moving_cost, report.build_seconds);
}

static inline Probe probe_for(const Query *query, TimelineId timeline, Level limit) {
  return (Probe){query->times[timeline], query->x, query->y, limit, query->walk != NO_WALK};
}

static inline Probe tree_probe_for(const Query *query, TimelineId timeline) {
  return probe_for(query, timeline, query->bounds.upper + (query->bounds.upper != NO_LEVEL));
}

typedef void (*LayOut)(Coordinator *c, Rank rank, const RoutedTask *tasks, size_t count);

static void begin_round(Coordinator *c, bool is_shared, LayOut lay_out) {
  Router *router = &c->router;
  request_begin(c, REQUEST_PROBE);
  PUT_ONE(&c->common, is_shared);
  if (coordinator_ranks(c) > 1 || (!c->options.eager && c->shard->config.threads > 1))
    SORT(router->tasks, by_owner_then_cost);
  size_t first = 0;
  for (Rank rank = 0; rank < coordinator_ranks(c); rank++) {
    const size_t count = tasks_of_rank(router, first, rank);
    lay_out(c, rank, router->tasks.at + first, count);
    first += count;
  }
}

static void finish_round(Coordinator *c, bool is_shared) {
  Router *router = &c->router;
  request_finish(c);
  const RoutedTask *task = router->tasks.at;
  for (Rank rank = 0; rank < coordinator_ranks(c); rank++) {
    size_t count;
    const TaskReport *reports = TAKE(&c->readers[rank], TaskReport, &count);
    for (size_t i = 0; i < count; i++) note_work(c, &task++->task, reports[i]);
    merge_bounds(c, rank, is_shared ? c->open.at : router->queries_sent[rank].at);
  }
  router->tasks.count = router->routes.count = 0;
}

void router_run(Coordinator *c) {
  Router *router = &c->router;
  if (!router->tasks.count) return;
  RESIZE(router->outlets, router->tasks.count);
  begin_round(c, false, lay_out_outlets);
  for (size_t i = 0; i < router->routes.count; i++) {
    const Route route = router->routes.at[i];
    Outlet *outlet = &router->outlets.at[route.task];
    *outlet->probe++ = tree_probe_for(&c->queries.at[route.query], outlet->timeline);
    *outlet->query++ = route.query;
  }
  finish_round(c, false);
}

static void lay_out_shared(Coordinator *c, Rank rank, const RoutedTask *tasks, size_t count) {
  Task *sent = message_add(&c->personal[rank], count, sizeof(Task));
  for (size_t i = 0; i < count; i++) sent[i] = tasks[i].task;
}

void router_run_shared(Coordinator *c, uint32_t slot, BundleId bundles) {
  if (!c->open.count || !bundles) return;
  for (BundleId bundle = 0; bundle < bundles; bundle++) {
    const uint32_t task = router_task(c, slot, bundle);
    c->router.tasks.at[task].task.probe_count = (uint32_t)c->open.count;
  }
  begin_round(c, true, lay_out_shared);
  Probe *probes = message_add(&c->common, c->open.count, sizeof(Probe));
  for (size_t i = 0; i < c->open.count; i++)
    probes[i] = tree_probe_for(&c->queries.at[c->open.at[i]], c->directories[slot].spec.timeline);
  finish_round(c, true);
}

/* An exact probe goes to the owner of its x, so a much-asked end is made the x. */
static void orient(Router *router, Query *query) {
  const uint64_t x_heat = ++router->heat.at[query->x / LANES];
  const uint64_t y_heat = ++router->heat.at[query->y / LANES];
  if (y_heat <= 4 * x_heat + 16 || query->walk != NO_WALK) return;
  const Node x = query->x;
  query->x = query->y;
  query->y = x;
}

/* A probe goes to the owner of its x, where a rented tree may serve it. But one that the scales
 * have left over is rare and dear, and its upper bound tells how dear: it goes to the rank that
 * will finish first. So do all of a round that has too few for chance to even them out. */
static Rank exact_owner(Coordinator *c, const Query *query) {
  const Rank ranks = coordinator_ranks(c);
  if (ranks == 1) return 0;
  const bool is_busy = c->open.count >= (size_t)BUSY_ROUND_PER_RANK * ranks;
  if (is_busy && query->bounds.upper == NO_LEVEL && query->walk == NO_WALK && !query->bounds.lower)
    return partition_deal(query->x / LANES, ranks);
  return partition_place(c->router.loads, ranks,
                         1 + c->plan.profile.search_arcs[bin_of(query->bounds.upper)]);
}

void router_run_exact(Coordinator *c, BundlePrice price) {
  if (!c->open.count) return;
  Router *router = &c->router;
  const Rank ranks = coordinator_ranks(c);
  const ExactOrder order = {price, c->scale_timeline};
  request_begin(c, REQUEST_EXACT);
  PUT_ONE(&c->common, order);
  EXTEND(router->heat, c->sent_node_count / LANES + 1, 0);
  for (Rank rank = 0; rank < ranks; rank++) {
    router->queries_sent[rank].count = 0;
    router->loads[rank] = 0;
  }
  for (size_t i = 0; i < c->open.count; i++) {
    Query *query = &c->queries.at[c->open.at[i]];
    orient(router, query);
    Indices *sent = &router->queries_sent[exact_owner(c, query)];
    PUSH(*sent, c->open.at[i]);
  }
  for (Rank rank = 0; rank < ranks; rank++) {
    const Indices *sent = &router->queries_sent[rank];
    Probe *probes = message_add(&c->personal[rank], sent->count, sizeof(Probe));
    for (size_t i = 0; i < sent->count; i++) {
      const Query *query = &c->queries.at[sent->at[i]];
      probes[i] =
          probe_for(query, order.timeline, stretch_least_distance(c->stretch, query->bounds.upper));
    }
  }
  request_finish(c);
  for (Rank rank = 0; rank < ranks; rank++) merge_bounds(c, rank, router->queries_sent[rank].at);
  const uint32_t record = scales_record(c, 0, NO_LEVEL);
  c->records.at[record].probes += c->open.count;
}

void router_rebalance(Coordinator *c, uint32_t slot) {
  Directory *directory = &c->directories[slot];
  const size_t count = directory->placements.count;
  Placement *placements = directory->placements.at;
  partition_rebalance(placements, count, REBALANCE_HORIZON, directory->loads, coordinator_ranks(c));
  for (BundleId bundle = 0; bundle < count; bundle++) {
    Placement *placement = &placements[bundle];
    placement->cost /= 2;
    if (placement->owner != placement->former_owner)
      add_task(c, slot, bundle, (Placement){.owner = placement->former_owner});
  }
  router_run(c);
}
