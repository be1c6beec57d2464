#include "comm/executor/router.h"

static Rank ranks_of(const Router *router) { return router->executor->link.ranks; }

void router_init(Router *router, Executor *executor, Window *window) {
  const Rank ranks = executor->link.ranks;
  *router = (Router){executor, window, NEW(Outlet, ranks), NEW(Payload, ranks),
                     .needs = NEW(Span, ranks)};
}

void router_begin(Router *router) {
  for (Outlet *outlet = router->outlets; outlet < router->outlets + ranks_of(router); outlet++)
    outlet->count = outlet->copies.count = outlet->copied_queries.count = 0;
}

void router_lend(Router *router, Rank rank, Outlet list, Span segments) {
  const size_t first = probes_before(list.probes, list.count, segments.first);
  Outlet *outlet = &router->outlets[rank];
  outlet->count = probes_before(list.probes, list.count, segments.end) - first;
  if (!outlet->count) return;
  outlet->probes = list.probes + first;
  outlet->queries = list.queries ? list.queries + first : NULL;
  outlet->first_query = list.first_query + first;
}

static inline uint32_t key_of(const Probe *probe, bool by_task) {
  return by_task ? probe->task : probe->segment;
}

/* One pass of a stable counting sort. Leaves in `counts` where each key's probes end. */
static void sort_by(Router *router, const Round *round, bool by_task, Span keys) {
  const uint32_t *before = router->order.count ? router->order.at : NULL;
  router->counts.count = 0;
  EXTEND(router->counts, span_length(keys) + 1, 0);
  uint32_t *counts = router->counts.at;
  for (size_t i = 0; i < round->probe_count; i++)
    counts[key_of(&round->probes[i], by_task) - keys.first + 1]++;
  for (size_t key = 1; key < router->counts.count; key++) counts[key] += counts[key - 1];
  RESIZE(router->spare_order, round->probe_count);
  uint32_t *after = router->spare_order.at;
  for (uint32_t i = 0; i < round->probe_count; i++) {
    const uint32_t probe = before ? before[i] : i;
    after[counts[key_of(&round->probes[probe], by_task) - keys.first]++] = probe;
  }
  SWAP(Indices, router->order, router->spare_order);
}

/* Each rank's probes are in order, so only their ends can tell that all are not. */
static void sort_by_time(Router *router, const Round *round) {
  Span segments = {0, 0};
  bool is_sorted = true;
  for (Rank rank = 0; rank < ranks_of(router); rank++) {
    const Payload part = inbox_from(&router->probes, rank);
    const Probe *probes = part.at;
    if (!part.bytes) continue;
    is_sorted &= probes->segment >= segments.end;
    segments = span_hull(
        segments, (Span){probes->segment, probes[part.bytes / sizeof *probes - 1].segment + 1});
  }
  if (!is_sorted) sort_by(router, round, false, segments);
}

static void group_by_task(Router *router, const Round *round, Tasks *tasks) {
  sort_by(router, round, true, (Span){0, tasks->count});
  for (size_t task = 0; task < tasks->count; task++)
    tasks->at[task].probes =
        (Span){task ? router->counts.at[task - 1] : 0, router->counts.at[task]};
}

Round router_send(Router *router, size_t result_bytes, Tasks *tasks) {
  for (Rank rank = 0; rank < ranks_of(router); rank++) {
    Outlet *outlet = &router->outlets[rank];
    if (outlet->copies.count) {
      outlet->probes = outlet->copies.at;
      outlet->queries = outlet->copied_queries.at;
      outlet->count = outlet->copies.count;
    }
    router->payloads[rank] = (Payload){outlet->probes, outlet->count * sizeof(Probe)};
  }
  link_all_to_all(&router->executor->link, router->payloads, &router->probes);
  Round round = {.segments = router->window->segments.at,
                 .probes = (const void *)router->probes.at,
                 .probe_count = inbox_bytes(&router->probes) / sizeof(Probe),
                 .has_paths = router->window->path_count > 0};
  router->order.count = 0;
  sort_by_time(router, &round);
  if (tasks) group_by_task(router, &round, tasks);
  RESIZE(router->sorted, router->order.count);
  for (size_t i = 0; i < router->order.count; i++)
    router->sorted.at[i] = round.probes[router->order.at[i]];
  if (router->order.count) round.probes = router->sorted.at;
  round.results = RESERVE(router->own_results, round.probe_count * result_bytes);
  return round;
}

#define UNSORT(Type, to, from, order)                                                              \
  for (size_t i = 0; i < (order).count; i++)                                                       \
  ((Type *)(to))[(order).at[i]] = ((const Type *)(from))[i]

static void send_results(Router *router, const Round *round, size_t result_bytes) {
  void *results = round->results;
  if (router->order.count)
    results = RESERVE(router->unsorted_results, round->probe_count * result_bytes);
  if (result_bytes == sizeof(uint32_t)) {
    UNSORT(uint32_t, results, round->results, router->order);
  } else {
    UNSORT(uint64_t, results, round->results, router->order);
  }
  const size_t *starts = router->probes.starts.at;
  for (Rank rank = 0; rank < ranks_of(router); rank++)
    router->payloads[rank] =
        (Payload){(char *)results + starts[rank] / sizeof(Probe) * result_bytes,
                  (starts[rank + 1] - starts[rank]) / sizeof(Probe) * result_bytes};
  link_all_to_all(&router->executor->link, router->payloads, &router->results);
}

/* A walk goes home with its probe's position in the outlet. */
static void put_walks(Router *router, const Round *round, Walks *walks) {
  for (size_t i = 0; i < walks->list.count; i++) {
    Walk walk = walks->list.at[i];
    const Rank home = round->segments[round->probes[walk.probe].segment].home;
    if (router->order.count) walk.probe = router->order.at[walk.probe];
    walk.probe -= (uint32_t)(router->probes.starts.at[home] / sizeof(Probe));
    PUT_ONE(&router->outlets[home].walks, walk);
    message_put(&router->outlets[home].walks, walks->nodes.at + walk.first, walk.count,
                sizeof(Node));
  }
  walks->list.count = walks->nodes.count = 0;
}

static void send_walks(Router *router, const Round *round) {
  Shard *shard = &router->executor->shard;
  for (Rank rank = 0; rank < ranks_of(router); rank++) router->outlets[rank].walks.count = 0;
  for (uint32_t thread = 0; thread < shard->config.threads; thread++)
    put_walks(router, round, &shard->workers[thread].walks);
  for (Rank rank = 0; rank < ranks_of(router); rank++)
    router->payloads[rank] = PAYLOAD_OF(router->outlets[rank].walks);
  link_all_to_all(&router->executor->link, router->payloads, &router->walks);
  for (Rank rank = 0; rank < ranks_of(router); rank++)
    for (Reader reader = reader_of(inbox_from(&router->walks, rank)); reader_has_more(reader);) {
      Walk walk = TAKE_ONE(&reader, Walk);
      walk.probe = (uint32_t)outlet_query(&router->outlets[rank], walk.probe);
      window_offer_walk(router->window, shard, walk, TAKE(&reader, Node, NULL));
    }
}

void router_reply(Router *router, const Round *round, size_t result_bytes) {
  send_results(router, round, result_bytes);
  if (round->has_paths) send_walks(router, round);
}

typedef struct {
  const Outlet *outlet;
  const void *results;
  size_t result_bytes;
  Weight *distances;
} Lowering;

static void lower_distances(void *context, Span probes) {
  const Lowering l = *(const Lowering *)context;
  const Outlet outlet = *l.outlet;
  for (size_t i = probes.first; i < probes.end; i++) {
    const Weight found = l.result_bytes == sizeof(Weight)
                             ? ((const Weight *)l.results)[i]
                             : weight_of_level(((const Level *)l.results)[i]);
    Weight *known = &l.distances[outlet_query(&outlet, i)];
    *known = MIN(*known, found);
  }
}

void router_lower_distances(const Router *router, size_t result_bytes) {
  for (Rank rank = 0; rank < ranks_of(router); rank++)
    if (router->outlets[rank].count)
      parallel_spans(router->executor->shard.config.threads, router->outlets[rank].count,
                     lower_distances,
                     &(Lowering){&router->outlets[rank], router_results(router, rank), result_bytes,
                                 router->window->distances.at});
}

void router_tighten_bounds(const Router *router) {
  for (Rank rank = 0; rank < ranks_of(router); rank++) {
    const Outlet outlet = router->outlets[rank];
    const Bounds *found = router_results(router, rank);
    for (size_t i = 0; i < outlet.count; i++) {
      Bounds *known = &router->window->bounds.at[outlet_query(&outlet, i)];
      *known = bounds_best(*known, found[i]);
    }
  }
}
