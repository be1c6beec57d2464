/* Spreads the queries that no scale has settled over the ranks, as exact probes. */
#include "comm/coordinator/coordinator.h"

enum { BUSY_ROUND_PER_RANK = 256 };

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
  for (Rank rank = 0; rank < ranks; rank++)
    window_merge_reply(c, rank, router->queries_sent[rank].at);
  const uint32_t record = scales_record(c, 0, NO_LEVEL);
  c->records.at[record].probes += c->open.count;
}
