#include "comm/coordinator/side_search.h"

static void write_searches(void *context, uint32_t number, Errand *errand) {
  (void)number;
  PUT_ONE(errand->common, (RequestKind){REQUEST_EXACT});
  PUT_ONE(errand->common, (ExactOrder){.timeline = TIMELINE_GRAPH});
  errand->personal = &((const SideSearch *)context)->probes;
}

static void read_distances(void *context, uint32_t number, Rank rank, Bytes *reply) {
  (void)number, (void)rank;
  SideSearch *side = context;
  Reader reader = reply_reader(reply);
  if (shard_is_weighted(side->searches->exchange->shard)) {
    TAKE_VECTOR(&reader, side->distances);
  } else {
    size_t count;
    const Bounds *bounds = TAKE(&reader, Bounds, &count);
    for (size_t i = 0; i < count; i++) PUSH(side->distances, weight_of_level(bounds[i].upper));
  }
  side->searches->count += side->distances.count;
}

static void put_probes(SideSearch *side) {
  const Time start = side->searches->window->starts[TIMELINE_GRAPH];
  side->probes.count = 0;
  Probe *probes = message_add(&side->probes, side->queries.count, sizeof(Probe));
  for (size_t i = 0; i < side->queries.count; i++) {
    const CellProbe *probe = &side->queries.at[i].probe;
    probes[i] = (Probe){start + probe->time, probe->x, probe->y, NO_LEVEL, WALK_NONE};
  }
}

void side_search_post(SideSearch *side, Searches *searches, LeftOvers *queries, bool is_urgent) {
  side->searches = searches;
  APPEND(side->queries, queries->at, queries->count);
  queries->count = side->distances.count = 0;
  put_probes(side);
  Errands *errands = &side->errands;
  errands->calls = (ErrandCalls){write_searches, read_distances, side};
  RESIZE(errands->owners, 1);
  errands->owners.at[0] =
      errands->shun_clerks ? NO_RANK : dispatch_searcher(&searches->exchange->dispatch);
  exchange_loosen(side->searches->exchange);
  dispatch_post(&side->searches->exchange->dispatch, errands, is_urgent);
}

void side_search_settle(SideSearch *side) {
  if (!side->queries.count) return;
  Window *window = side->searches->window;
  dispatch_await(&side->searches->exchange->dispatch, &side->errands);
  for (size_t i = 0; i < side->queries.count; i++) {
    window_settle(window, side->queries.at[i].ticket, side->distances.at[i]);
    side->queries.at[i].upper = window_hops(window, side->distances.at[i]);
  }
}
