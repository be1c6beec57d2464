/* The fully dynamic reduction (section 4.3). Within a phase the scales follow a derived graph that
 * gets the deletions only. A shortest path either lies in that graph or passes an insertion center,
 * and each of those has a full tree on the true graph. */
#include "comm/coordinator/coordinator.h"

void phases_start(Coordinator *c) {
  phase_begin(&c->phase);
  const uint64_t longest = phase_longest(timeline_node_count(coordinator_graph(c)));
  c->phase.length = c->options.phase ? c->options.phase : longest;
  c->phase_count++;
  scales_set(c, SCALE_INSERTIONS,
             (ScaleSpec){.roots = ROOTS_LISTED, .timeline = TIMELINE_GRAPH, .depth = NO_LEVEL});
}

BundleId phases_bundle_count(const Coordinator *c) {
  return (BundleId)((c->phase.centers.count + LANES - 1) / LANES);
}

static void make_room_for_update(Coordinator *c) {
  if (!phase_is_full(&c->phase)) return;
  window_run(c);
  for (size_t i = 0; i < c->phase.inserted.count; i++) {
    const Edge edge = c->phase.inserted.at[i];
    if (timeline_weight(coordinator_graph(c), edge.u, edge.v))
      timeline_set(&c->shard->timelines[TIMELINE_DERIVED], edge.u, edge.v, 1);
  }
  phases_start(c);
  c->regime->restart(c);
}

void phases_before_deletion(Coordinator *c) {
  make_room_for_update(c);
  phase_add_deletion(&c->phase);
}

void phases_before_insertion(Coordinator *c, Edge edge) {
  if (!phase_extends_update(&c->phase, edge)) make_room_for_update(c);
  phase_add_insertion(&c->phase, edge);
  const uint32_t center = (uint32_t)c->phase.centers.count - 1;
  PUSH(c->root_events, (RootEvent){timeline_now(coordinator_graph(c)) + 1, SCALE_INSERTIONS,
                                   center / LANES, center % LANES, c->phase.centers.at[center]});
}

void phases_probe(Coordinator *c) {
  if (!c->phase.centers.count) return;
  router_run_shared(c, SCALE_INSERTIONS, phases_bundle_count(c));
  /* The derived graph has fewer edges, so these lower bounds hold there too. */
  window_close_settled(c);
}
