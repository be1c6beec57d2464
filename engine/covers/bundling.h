/* Assigns a cover's centers to the lanes of bundles, neighbours together, and reports what the
 * coordinator must know to route probes: where each lane is rooted, and each node's home, which is
 * the bundle of its center. */
#ifndef DYNDIST_BUNDLING_H
#define DYNDIST_BUNDLING_H

#include "engine/covers/cover.h"
#include "engine/trees/bundle.h"

typedef uint32_t BundleId;
#define NO_BUNDLE UINT32_MAX

/* From `time` on, a lane is rooted at `node`: an open or a move. */
typedef struct {
  Time time;
  uint32_t scale;
  BundleId bundle;
  uint32_t lane;
  Node node;
} RootEvent;
typedef VECTOR(RootEvent) RootEvents;

/* From `time` on, `node` is at home in `bundle`. */
typedef struct {
  Time time;
  Node node;
  BundleId bundle;
} HomeEvent;
typedef VECTOR(HomeEvent) HomeEvents;

typedef struct {
  BundleId bundle;
  uint32_t lane; /* LANES if it has no tree */
} CenterLane;

typedef struct {
  uint32_t scale;
  /* A late center then shares its neighbour's bundle and gets no tree: one tree grown alone costs
   * half as much as a whole bundle, and adds little to the bounds. */
  bool allows_treeless;
  VECTOR(CenterLane) center_lanes;
  Indices lanes_used;
  Indices homes;
  uint64_t treeless;
  RootEvents root_events; /* the caller empties these */
  HomeEvents home_events;
} Bundling;

/* Assigns the centers of a cover that has just started. The first homes are not events. */
void bundling_start(Bundling *bundling, const Cover *cover, const Graph *graph, Time time);

/* Follows a cover_update() that listed the `changed` nodes. */
void bundling_update(Bundling *bundling, const Cover *cover, const Nodes *changed, Time time);

void bundling_release(Bundling *bundling);

#endif
