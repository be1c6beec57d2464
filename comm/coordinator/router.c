#include "comm/coordinator/router.h"

void router_init(Router *router, Scales *scales, Window *window) {
  *router =
      (Router){.exchange = scales->exchange, .scales = scales, .window = window, .cut = UNCUT};
  router->loads = NEW(double, scales->exchange->ranks);
  router->queries_sent = NEW(Indices, scales->exchange->ranks);
}

void router_set_scale(Router *router, uint32_t slot, ScaleSpec spec, bool is_balanced) {
  owners_reset(&router->owners[slot], router->exchange->ranks, is_balanced);
  scales_set(router->scales, slot, spec);
}

static uint32_t add_task(Router *router, uint32_t slot, BundleId bundle, Placement placement) {
  const uint32_t number = (uint32_t)router->tasks.count;
  PUSH(router->tasks, (RoutedTask){{slot, bundle, 0, 0, router->cut.slices > 1, 0},
                                   placement.owner,
                                   number,
                                   router_key(router, bundle),
                                   placement.cost});
  return number;
}

void router_slice(Router *router, Cut cut) {
  router->cut = cut;
  memset(router->loads, 0, router->exchange->ranks * sizeof(double));
}

static Placement place_task(Router *router, uint32_t slot, BundleId bundle) {
  const Rank ranks = router->exchange->ranks;
  Owners *owners = &router->owners[slot];
  if (router->cut.slices > 1) {
    const float cost = bundle < router->cut.whole ? (float)router->cut.slices : 1;
    return (Placement){.owner = partition_place(router->loads, ranks, cost), .cost = cost};
  }
  if (!owners->is_balanced) return (Placement){.owner = dealt_owner(slot, bundle, ranks)};
  return owners_place(owners, ranks, bundle, router->scales->directories[slot].news.bundles);
}

uint32_t router_task(Router *router, uint32_t slot, BundleId bundle) {
  Indices *task_of = &router->task_of[slot];
  const size_t key = router_key(router, bundle);
  EXTEND(*task_of, key + 1, 0);
  if (!task_of->at[key])
    task_of->at[key] = 1 + add_task(router, slot, bundle, place_task(router, slot, bundle));
  return task_of->at[key] - 1;
}

/* Threads take a rank's tasks in order, so the dearest go first. */
static int by_owner_then_cost(const void *a, const void *b) {
  const RoutedTask *left = a, *right = b;
  if (left->owner != right->owner) return ORDER(left->owner, right->owner);
  return left->cost != right->cost ? ORDER(right->cost, left->cost)
                                   : ORDER(left->number, right->number);
}

/* Lays out one rank's request, and points an outlet at each task's part of it. */
static void lay_out_outlets(Router *router, Rank rank, const RoutedTask *tasks, size_t count) {
  Bytes *request = &router->exchange->personal[rank];
  Task *sent = message_add(request, count, sizeof(Task));
  uint32_t probe_count = 0;
  for (size_t i = 0; i < count; i++) {
    sent[i] = tasks[i].task;
    sent[i].first_probe = probe_count;
    probe_count += sent[i].probe_count;
  }
  Probe *probes = message_add(request, probe_count, sizeof(Probe));
  RESIZE(router->queries_sent[rank], probe_count);
  uint32_t *queries = router->queries_sent[rank].at;
  for (const RoutedTask *task = tasks; task < tasks + count; task++) {
    const Directory *directory = &router->scales->directories[task->task.scale];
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

static inline Probe tree_probe_for(const Window *window, const Query *query, TimelineId timeline) {
  return probe_for(window, query, timeline, query->bounds.upper, WALK_ANY);
}

typedef void (*LayOut)(Router *router, Rank rank, const RoutedTask *tasks, size_t count);

static void begin_round(Router *router, uint32_t planes, LayOut lay_out) {
  Exchange *exchange = router->exchange;
  const ShardConfig *config = &exchange->shard->config;
  exchange_begin(exchange, REQUEST_PROBE);
  PUT_ONE(&exchange->common, planes);
  if (exchange->ranks > 1 || (!config->eager && config->threads > 1))
    SORT(router->tasks, by_owner_then_cost);
  size_t first = 0;
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    const size_t count = tasks_of_rank(router, first, rank);
    lay_out(router, rank, router->tasks.at + first, count);
    first += count;
  }
}

static void end_task(Router *router, const RoutedTask *routed, Rank rank, TaskReport report,
                     bool is_shared) {
  const Task *task = &routed->task;
  if (!is_shared) router->task_of[task->scale].at[routed->key] = 0;
  if (task->scale >= MAX_RUNGS) return;
  ScaleRecord *record = scales_record_of(router->scales, task->scale);
  record->trees += report.trees_built;
  record->probes += task->probe_count;
  Owners *owners = &router->owners[task->scale];
  owners_note_work(owners, task, report);
  if (is_shared && task->probe_count && !task->is_slice)
    *owners_holder(owners, task->bundle) = report.is_kept ? rank : NO_RANK;
}

static void finish_round(Router *router, bool is_shared) {
  Exchange *exchange = router->exchange;
  Window *window = router->window;
  const RoutedTask *lots = router->tasks.at + router->tasks.count - exchange->shape.lots;
  exchange_finish(exchange);
  const RoutedTask *task = router->tasks.at;
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    Reader *reply = &exchange->readers[rank];
    size_t count;
    const TaskReport *reports = TAKE(reply, TaskReport, &count);
    for (size_t i = 0; i < count; i++) end_task(router, task++, rank, reports[i], is_shared);
    for (uint32_t lot; is_shared && (lot = TAKE_ONE(reply, uint32_t)) != NO_LOT;)
      end_task(router, &lots[lot], rank, TAKE_ONE(reply, TaskReport), true);
    if (is_shared)
      window_merge_walks(window, reply, window->open.at);
    else
      window_merge_reply(window, reply, router->queries_sent[rank].at);
  }
  router->tasks.count = router->routes.count = 0;
}

void router_run(Router *router) {
  router->cut = UNCUT;
  router->slice = 0;
  if (!router->tasks.count) return;
  RESIZE(router->outlets, router->tasks.count);
  begin_round(router, 0, lay_out_outlets);
  for (size_t i = 0; i < router->routes.count; i++) {
    const Route route = router->routes.at[i];
    Outlet *outlet = &router->outlets.at[route.task];
    *outlet->probe++ =
        tree_probe_for(router->window, &router->window->queries.at[route.query], outlet->timeline);
    *outlet->query++ = route.query;
  }
  finish_round(router, false);
}

static void put_tasks(Bytes *message, const RoutedTask *tasks, size_t count) {
  Task *sent = message_add(message, count, sizeof(Task));
  for (size_t i = 0; i < count; i++) sent[i] = tasks[i].task;
}

static void lay_out_shared(Router *router, Rank rank, const RoutedTask *tasks, size_t count) {
  put_tasks(&router->exchange->personal[rank], tasks, count);
}

void router_share(Router *router, Task task, Rank owner, float cost) {
  const uint32_t number = (uint32_t)router->tasks.count;
  PUSH(router->tasks, (RoutedTask){.task = task, .owner = owner, .number = number, .cost = cost});
}

static void read_planes(const Router *router, Stretch stretch, uint32_t planes, size_t *passed) {
  Window *window = router->window;
  const Bounds *least = (const void *)router->exchange->server->least.at;
  const size_t count = window->open.count;
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    Bounds *known = &window_open_query(window, i)->bounds;
    bool is_open = true;
    for (uint32_t plane = 0; plane < planes && is_open; plane++) {
      *known = bounds_best(*known, bounds_flip(least[plane * count + i]));
      passed[plane] += is_open = !stretch_settles(stretch, *known);
    }
    window->open.at[kept] = window->open.at[i];
    kept += is_open;
  }
  window->open.count = kept;
}

void router_run_shared(Router *router, Stretch stretch, uint32_t planes, size_t *passed) {
  Exchange *exchange = router->exchange;
  const Window *window = router->window;
  if (!router->tasks.count) return;
  size_t lots = 0;
  for (size_t i = 0; i < router->tasks.count; i++) lots += router->tasks.at[i].owner == NO_RANK;
  begin_round(router, planes, lay_out_shared);
  const TimelineId timeline =
      router->scales->directories[router->tasks.at->task.scale].spec.timeline;
  Probe *probes = message_add(&exchange->common, window->open.count, sizeof(Probe));
  for (size_t i = 0; i < window->open.count; i++)
    probes[i] = tree_probe_for(window, window_open_query(window, i), timeline);
  put_tasks(&exchange->common, router->tasks.at + router->tasks.count - lots, lots);
  exchange->shape = (RequestShape){
      .least_count = 2 * window->open.count * planes, .least_bytes = sizeof(Level), .lots = lots};
  finish_round(router, true);
  read_planes(router, stretch, planes, passed);
}

/* A task with no probes has the former owner drop its bundle. */
void router_rebalance(Router *router, uint32_t slot) {
  Owners *owners = &router->owners[slot];
  owners_rebalance(owners, router->exchange->ranks);
  for (BundleId bundle = 0; bundle < owners->placements.count; bundle++) {
    const Placement *placement = &owners->placements.at[bundle];
    if (placement->owner != placement->former_owner)
      add_task(router, slot, bundle, (Placement){.owner = placement->former_owner});
  }
  router_run(router);
}
