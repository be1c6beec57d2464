#include "comm/coordinator/searches.h"

enum { BUSY_ROUND_PER_RANK = 256, ARCS_WORTH_A_CLAIM = 1 << 16 };

void searches_init(Searches *searches, Exchange *exchange, Window *window) {
  *searches = (Searches){.exchange = exchange, .window = window};
  searches->queries_sent = NEW(Indices, exchange->ranks);
  searches->loads = NEW(double, exchange->ranks);
}

/* An exact probe goes to the owner of its x, so a much-asked end is made the x. */
static void orient(Searches *searches, Query *query) {
  const uint64_t x_heat = ++searches->heat.at[query->x / LANES];
  const uint64_t y_heat = ++searches->heat.at[query->y / LANES];
  if (y_heat > 4 * x_heat + 16 && query->walk == NO_WALK) SWAP(Node, query->x, query->y);
}

static bool is_busy(const Searches *searches) {
  return searches->window->open.count >= (size_t)BUSY_ROUND_PER_RANK * searches->exchange->ranks;
}

static bool may_cache_trees(const Query *query) {
  return query->bounds.upper == NO_LEVEL && query->walk == NO_WALK && !query->bounds.lower;
}

/* A probe goes to the owner of its x, where a cached tree may serve it. But one that the scales
 * have left over is rare and dear, and its upper bound tells how dear: it goes to the rank that
 * will finish first. So do all of a round that has too few for chance to even them out. With
 * weights no trees are cached, and a busy round is dealt in turn. */
static Rank owner_of(Searches *searches, const Profile *profile, const Query *query) {
  const Rank ranks = searches->exchange->ranks;
  if (ranks <= 1) return 0;
  if (is_busy(searches) && searches->window->gauge) return partition_deal(searches->dealt++, ranks);
  if (is_busy(searches) && may_cache_trees(query)) return partition_deal(query->x / LANES, ranks);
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

/* Without a profile no trees are cached and no ends are swapped, so the arcs that the searches scan
 * are then the same on every layout. */
static void put_order(Exchange *exchange, TimelineId timeline, const Profile *profile,
                      uint32_t lot_size) {
  ExactOrder order = {.timeline = timeline, .lot_size = lot_size};
  if (profile->edge_count > 0)
    order.price = price_bundle(profile, 0, NO_LEVEL, profile->node_count / LANES + 1);
  exchange_add(exchange, REQUEST_EXACT);
  PUT_ONE(&exchange->common, order);
}

static void put_probes(const Window *window, const Indices *sent, TimelineId timeline,
                       Stretch stretch, Bytes *message) {
  Probe *probes = message_add(message, sent->count, sizeof(Probe));
  for (size_t i = 0; i < sent->count; i++) {
    const Query *query = &window->queries.at[sent->at[i]];
    probes[i] =
        probe_for(window, query, timeline, stretch_least_distance(stretch, query->bounds.upper),
                  query->walk == NO_WALK ? WALK_NONE : window->walks.at[query->walk].kind);
  }
}

void searches_ask(Searches *searches, TimelineId timeline, Stretch stretch, const Profile *profile,
                  const double *loads) {
  Exchange *exchange = searches->exchange;
  if (!searches->window->open.count) return;
  put_order(exchange, timeline, profile, 0);
  deal(searches, profile, loads);
  for (Rank rank = 0; rank < exchange->ranks; rank++)
    put_probes(searches->window, &searches->queries_sent[rank], timeline, stretch,
               &exchange->personal[rank]);
}

static void collect(Searches *searches, Reader *reply, const uint32_t *sent) {
  window_merge_reply(searches->window, reply, sent);
  searches->arcs += TAKE_ONE(reply, uint64_t);
}

void searches_collect(Searches *searches) {
  const Exchange *exchange = searches->exchange;
  if (!searches->window->open.count) return;
  for (Rank rank = 0; rank < exchange->ranks; rank++)
    collect(searches, &exchange->readers[rank], searches->queries_sent[rank].at);
  searches->count += searches->window->open.count;
}

static bool mostly_go_to_owners(const Searches *searches) {
  const Window *window = searches->window;
  if (!is_busy(searches)) return false;
  size_t count = 0;
  for (size_t i = 0; i < window->open.count; i++)
    count += may_cache_trees(window_open_query(window, i));
  return 2 * count > window->open.count;
}

/* Dear searches are lots, since their costs are hard to foresee. Where rank 0 searches too, a claim
 * waits for its search to end, so a lot has several. Returns how many, or 0. */
static uint32_t lot_size_for(const Searches *searches) {
  enum { MOST_LOTS_EACH = 128, SHARED_LOT = 8, FEWEST_SHARED_LOTS_EACH = 8 };
  const Exchange *exchange = searches->exchange;
  if (!exchange_may_have_lots(exchange) || exchange->is_loose) return 0;
  const uint64_t count = searches->window->open.count, ranks = exchange->ranks;
  const uint64_t worthwhile = ARCS_WORTH_A_CLAIM / (searches->last_mean_arcs + 1) + 1;
  const uint64_t size =
      MAX(MAX(worthwhile, count / ranks / MOST_LOTS_EACH), exchange->deals_lots ? 1 : SHARED_LOT);
  const uint64_t fewest = exchange->deals_lots ? ranks : FEWEST_SHARED_LOTS_EACH * ranks;
  return count > size * fewest && !mostly_go_to_owners(searches) ? (uint32_t)size : 0;
}

static void run_in_lots(Searches *searches, uint32_t lot_size) {
  Exchange *exchange = searches->exchange;
  const Indices *open = &searches->window->open;
  exchange->shape.lots = (open->count + lot_size - 1) / lot_size;
  exchange_finish(exchange);
  for (Reader *reply = exchange->readers; reply < exchange->readers + exchange->ranks; reply++)
    for (uint32_t lot; (lot = TAKE_ONE(reply, uint32_t)) != NO_LOT;)
      collect(searches, reply, open->at + (size_t)lot * lot_size);
  searches->count += open->count;
}

void searches_run(Searches *searches, TimelineId timeline, Stretch stretch,
                  const Profile *profile) {
  Exchange *exchange = searches->exchange;
  const Window *window = searches->window;
  if (!window->open.count) return;
  const uint64_t arcs = searches->arcs;
  exchange_expect(exchange,
                  price_searched_arc(profile) * (double)searches->last_mean_arcs *
                      (double)window->open.count,
                  window->open.count);
  const uint32_t lot_size = lot_size_for(searches);
  exchange_begin_empty(exchange);
  if (lot_size) {
    put_order(exchange, timeline, profile, lot_size);
    put_probes(window, &window->open, timeline, stretch, &exchange->common);
    run_in_lots(searches, lot_size);
  } else {
    searches_ask(searches, timeline, stretch, profile, NULL);
    exchange_finish(exchange);
    searches_collect(searches);
  }
  searches->last_mean_arcs = (searches->arcs - arcs) / window->open.count;
}
