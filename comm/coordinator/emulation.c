/* Section 3: distances from monotone trees on the emulator. Every node has a short-range tree, and
 * each longer scale has an approximate cover. Shards own the sources' trees and the monotone trees;
 * the coordinator turns the sources' level changes into changes of the emulator, for all ranks. */
#include "comm/coordinator/rung_search.h"

#include "engine/base/random.h"

static Timeline *emulator_of(const Coordinator *c) {
  return &c->shard->timelines[TIMELINE_DERIVED];
}

static void apply_coverage(Coordinator *c, bool covered) {
  Emulation *e = &c->emulation;
  for (size_t i = 0; i < c->coverage_events.count; i++) {
    const CoverageEvent event = c->coverage_events.at[i];
    const TreeRole role = e->roles.at[event.tree];
    approximate_cover_set(&e->covers[role.rung], role.center, event.node, covered);
  }
  c->coverage_events.count = 0;
}

/* Sends the pending orders, each to the rank that router_task() deals its id to. */
static void plant(Coordinator *c, bool sources) {
  TreeOrders *orders = &c->emulation.orders;
  const Rank ranks = coordinator_ranks(c);
  TreeOrders own = {0};
  request_begin(c, REQUEST_PLANT);
  PUT_ONE(&c->common, sources);
  for (Rank rank = 0; rank < ranks; rank++) {
    own.count = 0;
    for (size_t i = 0; i < orders->count; i++)
      if (router_dealt_owner(c, SCALE_MONOTONE, orders->at[i].id) == rank) PUSH(own, orders->at[i]);
    PUT_VECTOR(&c->personal[rank], own);
  }
  RELEASE(own);
  orders->count = 0;
  request_finish(c);
  scales_read_news(c);
  apply_coverage(c, true);
}

static ScaleRecord *record_of(Coordinator *c, uint32_t rung) {
  return &c->records.at[c->directories[rung].record];
}

/* Rung 0 comes first, so a node's short-range tree has the node's number. */
static void order_tree(Coordinator *c, uint32_t rung, Node root) {
  Emulation *e = &c->emulation;
  const Rung *spec = &c->ladder.rungs[rung];
  const uint32_t id = (uint32_t)e->roles.count;
  PUSH(e->roles, (TreeRole){rung, rung ? approximate_cover_add(&e->covers[rung], id) : 0});
  PUSH(e->orders, (TreeOrder){id, root, spec->depth, rung ? spec->radius : NO_LEVEL});
  ScaleRecord *record = record_of(c, rung);
  record->centers = record->opens = ++record->trees;
}

static bool is_sampled(const Coordinator *c, uint32_t rung, Node node) {
  const Level radius = c->ladder.rungs[rung].radius;
  return !rung || random_fraction(c->options.seed, radius, node) <
                      ladder_sample_rate(radius, c->sent_node_count);
}

static void require_memory(const Coordinator *c) {
  const double nodes = c->sent_node_count, sources = (double)c->emulation.emulator.sources.count;
  double trees = nodes;
  for (uint32_t rung = 1; rung < c->ladder.count; rung++)
    trees += nodes * ladder_sample_rate(c->ladder.rungs[rung].radius, c->sent_node_count);
  coordinator_require_memory(
      c, nodes * (trees * sizeof(MonotoneNode) + sources * (sizeof(uint64_t) + sizeof(uint32_t))),
      "the emulator's trees", "--algorithm deterministic");
}

static void start(Coordinator *c) {
  Emulation *e = &c->emulation;
  const Node node_count = c->sent_node_count;
  c->ladder = ladder_for_monotone_trees(c->stretch, node_count);
  emulator_init(&e->emulator, node_count, c->options.seed);
  require_memory(c);

  const Level reach = (Level)MIN(ladder_locality(c->stretch) + 1, node_count);
  for (uint32_t i = 0; i < e->emulator.sources.count; i++)
    PUSH(e->orders, (TreeOrder){i, e->emulator.sources.at[i], reach, NO_LEVEL});
  plant(c, true);
  emulator_start(&e->emulator, coordinator_graph(c), emulator_of(c), &c->level_events);
  RELEASE(c->level_events);
  scales_advance(c);

  for (uint32_t rung = 0; rung < c->ladder.count; rung++) {
    const Rung *spec = &c->ladder.rungs[rung];
    c->directories[rung].record = scales_record(c, spec->radius, spec->depth);
    if (rung) approximate_cover_init(&e->covers[rung], spec->radius, node_count);
    for (Node node = 0; node < node_count; node++)
      if (is_sampled(c, rung, node)) order_tree(c, rung, node);
  }
  plant(c, false);
}

/* A tree's levels depend on when it started. So gaps are closed just before a query, a place in the
 * stream that is the same however windows fall. */
static void close_gaps(Coordinator *c) {
  for (uint32_t rung = 1; rung < c->ladder.count; rung++) {
    ApproximateCover *cover = &c->emulation.covers[rung];
    approximate_cover_prepare(cover);
    for (Node gap;
         (gap = approximate_cover_next_gap(cover, &c->shard->workers[0].sweep,
                                           timeline_present(coordinator_graph(c)))) != NO_NODE;) {
      order_tree(c, rung, gap);
      plant(c, false);
    }
  }
}

static void follow_deletions(Coordinator *c) {
  scales_advance(c);
  emulator_follow(&c->emulation.emulator, coordinator_graph(c), emulator_of(c), &c->level_events);
  c->level_events.count = 0;
  scales_advance(c);
  apply_coverage(c, false);
}

static void before_query(Coordinator *c) {
  if (c->queries.count) return;
  follow_deletions(c);
  close_gaps(c);
}

static bool ask_rung(Coordinator *c, uint32_t query, uint32_t rung) {
  const Node x = c->queries.at[query].x;
  const uint32_t tree = rung ? approximate_cover_find(&c->emulation.covers[rung], x) : x;
  if (tree == NO_TREE) return false;
  router_add(c, SCALE_MONOTONE, tree, query);
  record_of(c, rung)->probes++;
  return true;
}

/* Section 3.4: from distance 2 on, an error of 2 is within a factor of 2; distance 1 is an edge. */
static void answer_neighbours(Coordinator *c) {
  for (size_t i = 0; i < c->open.count; i++) {
    Query *query = &c->queries.at[c->open.at[i]];
    if (!timeline_weight(coordinator_graph(c), query->x, query->y)) continue;
    query->bounds = (Bounds){1, 1};
    if (query->walk == NO_WALK) continue;
    PUSH(c->walks.at[query->walk].best, query->x);
    PUSH(c->walks.at[query->walk].best, query->y);
  }
  window_close_settled(c);
}

static void run_window(Coordinator *c) {
  follow_deletions(c);
  if (c->options.algorithm == DYNDIST_EMULATOR_2X) answer_neighbours(c);
  rung_search(c, ask_rung, true);
}

const Regime emulator_regime = {true, start, NULL, before_query, run_window};
