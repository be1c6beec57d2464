#include "comm/coordinator/searches.h"

enum { BUSY_ROUND_PER_RANK = 256 };

void searches_init(Searches *searches, Exchange *exchange, Window *window) {
  *searches = (Searches){.exchange = exchange, .window = window};
  searches->queries_sent = NEW(Indices, exchange->ranks);
  searches->loads = NEW(double, exchange->ranks);
}

/* An exact probe goes to the owner of its x, so a much-asked end is made the x. */
static void orient(Searches *searches, Query *query) {
  const uint64_t x_heat = ++searches->heat.at[query->x / LANES];
  const uint64_t y_heat = ++searches->heat.at[query->y / LANES];
  if (y_heat <= 4 * x_heat + 16 || query->walk != NO_WALK) return;
  const Node x = query->x;
  query->x = query->y;
  query->y = x;
}

/* A probe goes to the owner of its x, where a rented tree may serve it. But one that the scales
 * have left over is rare and dear, and its upper bound tells how dear: it goes to the rank that
 * will finish first. So do all of a round that has too few for chance to even them out. With
 * weights no trees are rented, and a busy round is dealt in turn. */
static Rank owner_of(Searches *searches, const Profile *profile, const Query *query) {
  const Rank ranks = searches->exchange->ranks;
  if (ranks <= 1) return 0;
  const bool is_busy = searches->window->open.count >= (size_t)BUSY_ROUND_PER_RANK * ranks;
  if (is_busy && searches->window->gauge) return partition_deal(searches->dealt++, ranks);
  if (is_busy && query->bounds.upper == NO_LEVEL && query->walk == NO_WALK && !query->bounds.lower)
    return partition_deal(query->x / LANES, ranks);
  return partition_place(searches->loads, ranks,
                         PRICE_PROBE + PRICE_SEARCHED_ARC *
                                           profile->search_arcs[bin_of(query->bounds.upper)]);
}

static void deal(Searches *searches, const Profile *profile, const double *loads) {
  const Window *window = searches->window;
  const Node node_count = timeline_node_count(searches->exchange->shard->timelines);
  EXTEND(searches->heat, node_count / LANES + 1, 0);
  for (Rank rank = 0; rank < searches->exchange->ranks; rank++) {
    searches->queries_sent[rank].count = 0;
    searches->loads[rank] = loads ? loads[rank] : 0;
  }
  for (size_t i = 0; i < window->open.count; i++) {
    Query *query = window_open_query(window, i);
    if (profile->edge_count > 0 && !window->gauge) orient(searches, query);
    Indices *sent = &searches->queries_sent[owner_of(searches, profile, query)];
    PUSH(*sent, window->open.at[i]);
  }
}

/* Without a profile no trees are rented and no ends are swapped, so the arcs that the searches scan
 * are then the same on every layout. */
void searches_ask(Searches *searches, TimelineId timeline, Stretch stretch, const Profile *profile,
                  const double *loads) {
  Exchange *exchange = searches->exchange;
  const Window *window = searches->window;
  if (!window->open.count) return;
  ExactOrder order = {.timeline = timeline};
  if (profile->edge_count > 0)
    order.price = price_bundle(profile, 0, NO_LEVEL, profile->node_count / LANES + 1);
  exchange_add(exchange, REQUEST_EXACT);
  PUT_ONE(&exchange->common, order);
  deal(searches, profile, loads);
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    const Indices *sent = &searches->queries_sent[rank];
    Probe *probes = message_add(&exchange->personal[rank], sent->count, sizeof(Probe));
    for (size_t i = 0; i < sent->count; i++) {
      const Query *query = &window->queries.at[sent->at[i]];
      probes[i] =
          probe_for(window, query, timeline, stretch_least_distance(stretch, query->bounds.upper),
                    query->walk == NO_WALK ? WALK_NONE : window->walks.at[query->walk].kind);
    }
  }
}

void searches_collect(Searches *searches) {
  const Exchange *exchange = searches->exchange;
  if (!searches->window->open.count) return;
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    window_merge_reply(searches->window, &exchange->readers[rank], searches->queries_sent[rank].at);
    searches->arcs += TAKE_ONE(&exchange->readers[rank], uint64_t);
  }
  searches->count += searches->window->open.count;
}

void searches_run(Searches *searches, TimelineId timeline, Stretch stretch,
                  const Profile *profile) {
  if (!searches->window->open.count) return;
  exchange_begin_empty(searches->exchange);
  searches_ask(searches, timeline, stretch, profile, NULL);
  exchange_finish(searches->exchange);
  searches_collect(searches);
}
