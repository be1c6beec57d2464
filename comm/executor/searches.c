#include "comm/executor/searches.h"

#include "engine/shard/searching.h"

/* Cached trees serve a probe's x, so a much-asked end is made the x. */
static void orient(Searches *searches, Probe *probe) {
  const uint64_t x_heat = ++searches->heat.at[probe->x / LANES];
  const uint64_t y_heat = ++searches->heat.at[probe->y / LANES];
  if (y_heat > 4 * x_heat + 16) SWAP(Node, probe->x, probe->y);
}

/* A probe goes to the owner of its x, where a cached tree may serve it, if there are enough for
 * chance to even them out. Others are dealt in turn. */
static void route(Searches *searches, Router *router, Stretch stretch, bool may_cache) {
  enum { MANY_PROBES = 256 };
  const Window *window = router->window;
  const Link *link = &router->executor->link;
  if (may_cache)
    EXTEND(searches->heat, timeline_node_count(router->executor->shard.timelines) / LANES + 1, 0);
  router_begin(router);
  for (size_t i = 0; i < window->open.count; i++) {
    const uint32_t query = window->open.at[i];
    Probe probe = window->queries.at[query];
    probe.limit = window->has_bounds
                      ? stretch_least_distance(stretch, window->bounds.at[query].upper)
                      : NO_LEVEL;
    const bool suits_cache =
        may_cache && !(window->path_count && window_segment(window, query)->wants_paths);
    if (suits_cache) orient(searches, &probe);
    const uint64_t turn =
        suits_cache && probe.limit == NO_LEVEL && window->open.count >= MANY_PROBES
            ? probe.x / LANES
            : link->rank + searches->dealt++;
    router_add(router, link->ranks > 1 ? partition_deal(turn, link->ranks) : 0, probe, query);
  }
}

/* A search that finds nothing has shown that the distance is at least its limit. */
static void tighten_bounds(const Router *router) {
  for (Rank rank = 0; rank < router->executor->link.ranks; rank++) {
    const Outlet *outlet = &router->outlets[rank];
    const Weight *distances = router_results(router, rank);
    for (size_t i = 0; i < outlet->count; i++) {
      const Level found = (Level)distances[i];
      Bounds *known = &router->window->bounds.at[outlet_query(outlet, i)];
      *known = bounds_best(*known, (Bounds){MIN(found, outlet->probes[i].limit), found});
    }
  }
}

/* Without a profile no trees are cached and no ends are swapped, so the arcs that the searches scan
 * are then the same on every layout. */
void searches_run(Searches *searches, Router *router, TimelineId timeline, Stretch stretch,
                  const Profile *profile) {
  Executor *executor = router->executor;
  const bool may_cache = profile->largest_component > 0 && profile->edge_count > 0 &&
                         !shard_is_weighted(&executor->shard);
  const BundlePrice price =
      may_cache ? price_bundle(profile, 0, NO_LEVEL, profile->node_count / LANES + 1)
                : (BundlePrice){0};
  route(searches, router, stretch, may_cache);
  const Round round = router_send(router, sizeof(Weight), NULL);
  const Activity before = executor_switch(executor, ACTIVITY_SEARCH);
  searches->arcs += shard_search(&executor->shard, &round, timeline, price);
  searches->count += round.probe_count;
  executor_switch(executor, before);
  router_reply(router, &round, sizeof(Weight));
  if (router->window->has_bounds)
    tighten_bounds(router);
  else
    router_lower_distances(router, sizeof(Weight));
}
