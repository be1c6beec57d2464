/* Carries a round of probes to the owners of their trees, and their replies back. */
#include "comm/coordinator/coordinator.h"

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
    for (size_t i = 0; i < count; i++) router_note_work(c, &task++->task, reports[i]);
    window_merge_reply(c, rank, is_shared ? c->open.at : router->queries_sent[rank].at);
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
