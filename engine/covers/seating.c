#include "engine/covers/seating.h"

#include "engine/graph/ordering.h"

/* Left free in each eager bundle, for centers that open later. */
enum { SPARE_LANES = 2 };

static BundleId home_of(const Seating *seating, const Cover *cover, Node node) {
  const Center center = cover_find_center(cover, node);
  return center == NO_CENTER ? NO_BUNDLE : seating->seats.at[center].bundle;
}

static Seat take_lane(Seating *seating, BundleId bundle) {
  EXTEND(seating->lanes_used, (size_t)bundle + 1, 0);
  return (Seat){bundle, seating->lanes_used.at[bundle]++};
}

static void announce_root(Seating *seating, const Cover *cover, Center center, Time time) {
  const Seat seat = seating->seats.at[center];
  if (seat.lane == LANES) return;
  PUSH(seating->root_events, (RootEvent){time, seating->scale, seat.bundle, seat.lane,
                                         cover->centers.at[center].location});
}

void seating_start(Seating *seating, const Cover *cover, const Graph *graph, Time time) {
  const uint32_t centers = (uint32_t)cover->centers.count,
                 most = seating->takes_guests ? LANES : LANES - SPARE_LANES;
  /* A round lasts as long as its busiest thread, and threads and ranks mostly come in pairs. */
  uint32_t bundles = (centers + most - 1) / most;
  bundles += centers > (seating->takes_guests ? LANES / 2 : most) && bundles % 2;
  const uint32_t group = bundles ? (centers + bundles - 1) / bundles : 1;
  RESIZE(seating->homes, graph->node_count);
  for (Node node = 0; node < graph->node_count; node++)
    seating->homes.at[node] = cover_find_center(cover, node);
  Nodes order = order_cells(graph, seating->homes.at, centers, group, communicator_self(1));
  RESIZE(seating->seats, centers);
  for (uint32_t i = 0; i < centers; i++) {
    seating->seats.at[order.at[i]] = take_lane(seating, i / group);
    announce_root(seating, cover, order.at[i], time);
  }
  RELEASE(order);
  for (Node node = 0; node < graph->node_count; node++)
    seating->homes.at[node] = home_of(seating, cover, node);
}

static Seat seat_newcomer(Seating *seating, Center neighbour) {
  if (neighbour != NO_CENTER) {
    const BundleId near = seating->seats.at[neighbour].bundle;
    if (seating->takes_guests) {
      seating->guests++;
      return (Seat){near, LANES};
    }
    if (seating->lanes_used.at[near] < LANES) return take_lane(seating, near);
  }
  const BundleId count = (BundleId)seating->lanes_used.count;
  const bool last_has_room = count && seating->lanes_used.at[count - 1] < LANES;
  return take_lane(seating, last_has_room ? count - 1 : count);
}

void seating_update(Seating *seating, const Cover *cover, const Nodes *changed, Time time) {
  for (size_t i = 0; i < cover->placed.count; i++) {
    const Center center = cover->placed.at[i];
    if (center == seating->seats.count)
      PUSH(seating->seats, seat_newcomer(seating, cover->centers.at[center].neighbour));
    announce_root(seating, cover, center, time);
  }
  EXTEND(seating->homes, cover->nearest.labels.count, 0xff);
  for (size_t i = 0; i < changed->count; i++) {
    const Node node = changed->at[i];
    const BundleId home = home_of(seating, cover, node);
    if (home == seating->homes.at[node]) continue;
    seating->homes.at[node] = home;
    PUSH(seating->home_events, (HomeEvent){time, node, home});
  }
}

void seating_release(Seating *seating) {
  RELEASE(seating->seats);
  RELEASE(seating->lanes_used);
  RELEASE(seating->homes);
  RELEASE(seating->root_events);
  RELEASE(seating->home_events);
}
