/* The paper's own regime: every tree of every scale is built, and repaired after every update.
 * Queries are look-ups. A window's queries all follow its updates, so that a binary search can come
 * back to a scale. */
#include "comm/coordinator/rung_search.h"

enum { BUNDLES_SAMPLED = 24 };

static BundleId bundle_count(const Coordinator *c, uint32_t slot) {
  if (slot == SCALE_INSERTIONS) return phases_bundle_count(c);
  return slot ? (BundleId)c->directories[slot].news.bundles
              : (c->sent_node_count + LANES - 1) / LANES;
}

static double estimate_bytes(Coordinator *c, uint32_t slot) {
  const Scale *scale = &c->shard->scales[slot];
  const Graph *graph = timeline_present(&c->shard->timelines[c->scale_timeline]);
  const uint64_t count = bundle_count(c, slot), samples = MIN(count, BUNDLES_SAMPLED);
  double bytes = 0;
  for (uint64_t i = 0; i < samples; i++) {
    RootCursor cursor = scale_roots(scale, (BundleId)(i * count / samples), graph->node_count);
    bytes += (double)bundle_size(&c->shard->workers[0].sweep, graph,
                                 root_cursor_at(&cursor, UINT64_MAX), scale->spec.depth);
  }
  return samples ? bytes / (double)samples * (double)count : 0;
}

static void keep_scale_current(Coordinator *c, uint32_t slot) {
  for (BundleId bundle = 0; bundle < bundle_count(c, slot); bundle++) router_task(c, slot, bundle);
}

/* A replay builds no trees: they are exact, so building them afterwards gives the same. */
static void keep_trees_current(Coordinator *c) {
  const Time now = timeline_now(coordinator_graph(c));
  if (c->replaying || (c->trees_time == now && c->trees_node_count == c->sent_node_count)) return;
  for (uint32_t slot = 0; slot < c->ladder.count; slot++) keep_scale_current(c, slot);
  keep_scale_current(c, SCALE_INSERTIONS);
  router_run(c);
  c->trees_time = now;
  c->trees_node_count = c->sent_node_count;
}

static void start_scales(Coordinator *c) {
  const Node node_count = timeline_node_count(coordinator_graph(c));
  c->ladder = ladder_for_exact_trees(c->stretch, node_count);
  for (uint32_t slot = 0; slot < c->ladder.count; slot++) {
    const Rung *rung = &c->ladder.rungs[slot];
    const double rate = slot ? ladder_sample_rate(rung->radius, node_count) : 0;
    scales_set(c, slot, scales_cover_spec(c, rung->radius, rung->depth, rate));
  }
  scales_advance(c);
  c->trees_node_count = 0;
}

static void start(Coordinator *c) {
  start_scales(c);
  double bytes = 0;
  for (uint32_t slot = 0; slot < c->ladder.count; slot++) bytes += estimate_bytes(c, slot);
  coordinator_require_memory(c, bytes, "the eager trees", "--trees lazy or a greater --epsilon");
  keep_trees_current(c);
}

static bool ask_rung(Coordinator *c, uint32_t query, uint32_t rung) {
  const Node x = c->queries.at[query].x;
  Directory *directory = &c->directories[rung];
  directory_seek(directory, UINT64_MAX);
  const BundleId home = rung ? directory->homes.at[x] : x / LANES;
  if (home != NO_BUNDLE) router_add(c, rung, home, query);
  return home != NO_BUNDLE;
}

static void run_window(Coordinator *c) {
  scales_advance(c);
  keep_trees_current(c);
  phases_probe(c);
  rung_search(c, ask_rung, false);
}

const Regime eager_regime = {true, start, start_scales, NULL, run_window};
