#include "engine/covers/bundling.h"

#include "engine/graph/ordering.h"

/* Left free in each eager bundle, for centers that open later. */
enum { SPARE_LANES = 2 };

static BundleId home_of(const Bundling *bundling, const Cover *cover, Node node) {
  const Center center = cover_find_center(cover, node);
  return center == NO_CENTER ? NO_BUNDLE : bundling->center_lanes.at[center].bundle;
}

static CenterLane take_lane(Bundling *bundling, BundleId bundle) {
  EXTEND(bundling->lanes_used, (size_t)bundle + 1, 0);
  return (CenterLane){bundle, bundling->lanes_used.at[bundle]++};
}

static void announce_root(Bundling *bundling, const Cover *cover, Center center, Time time) {
  const CenterLane center_lane = bundling->center_lanes.at[center];
  if (center_lane.lane == LANES) return;
  PUSH(bundling->root_events, (RootEvent){time, bundling->scale, center_lane.bundle,
                                          center_lane.lane, cover->centers.at[center].location});
}

void bundling_start(Bundling *bundling, const Cover *cover, const Graph *graph, Time time) {
  const uint32_t centers = (uint32_t)cover->centers.count,
                 most = bundling->allows_treeless ? LANES : LANES - SPARE_LANES;
  /* A round lasts as long as its busiest thread, and threads and ranks mostly come in pairs. */
  uint32_t bundles = (centers + most - 1) / most;
  bundles += centers > (bundling->allows_treeless ? LANES / 2 : most) && bundles % 2;
  const uint32_t group = bundles ? (centers + bundles - 1) / bundles : 1;
  RESIZE(bundling->homes, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++)
    bundling->homes.at[node] = cover_find_center(cover, node);
  Nodes order = order_cells(graph, bundling->homes.at, centers, group, communicator_self(1));
  RESIZE(bundling->center_lanes, centers);
  for (uint32_t i = 0; i < centers; i++) {
    bundling->center_lanes.at[order.at[i]] = take_lane(bundling, i / group);
    announce_root(bundling, cover, order.at[i], time);
  }
  RELEASE(order);
  for (Node node = 0; node < graph->node_count; node++)
    bundling->homes.at[node] = home_of(bundling, cover, node);
}

static CenterLane assign_newcomer(Bundling *bundling, Center neighbour) {
  if (neighbour != NO_CENTER) {
    const BundleId near = bundling->center_lanes.at[neighbour].bundle;
    if (bundling->allows_treeless) {
      bundling->treeless++;
      return (CenterLane){near, LANES};
    }
    if (bundling->lanes_used.at[near] < LANES) return take_lane(bundling, near);
  }
  const BundleId count = (BundleId)bundling->lanes_used.count;
  const bool last_has_room = count && bundling->lanes_used.at[count - 1] < LANES;
  return take_lane(bundling, last_has_room ? count - 1 : count);
}

void bundling_update(Bundling *bundling, const Cover *cover, const Nodes *changed, Time time) {
  for (size_t i = 0; i < cover->placed.count; i++) {
    const Center center = cover->placed.at[i];
    if (center == bundling->center_lanes.count)
      PUSH(bundling->center_lanes, assign_newcomer(bundling, cover->centers.at[center].neighbour));
    announce_root(bundling, cover, center, time);
  }
  EXTEND(bundling->homes, cover->nearest.labels.count, 0xff);
  for (size_t i = 0; i < changed->count; i++) {
    const Node node = changed->at[i];
    const BundleId home = home_of(bundling, cover, node);
    if (home == bundling->homes.at[node]) continue;
    bundling->homes.at[node] = home;
    PUSH(bundling->home_events, (HomeEvent){time, node, home});
  }
}

void bundling_release(Bundling *bundling) {
  RELEASE(bundling->center_lanes);
  RELEASE(bundling->lanes_used);
  RELEASE(bundling->homes);
  RELEASE(bundling->root_events);
  RELEASE(bundling->home_events);
}
