/* One rank's share of the work: the whole graph, and only its own covers and trees. A shard does
 * what it is asked and knows nothing of other ranks. */
#ifndef DYNDIST_SHARD_H
#define DYNDIST_SHARD_H

#include "engine/core/core.h"
#include "engine/emulator/emulator.h"
#include "engine/emulator/monotone_tree.h"
#include "engine/graph/subgraph_view.h"
#include "engine/paths/core_path.h"
#include "engine/query/ladder.h"
#include "engine/query/prices.h"
#include "engine/separators/split.h"
#include "engine/shard/round.h"

/* Slots for scales: those of a ladder or a plan, then three with a fixed use. */
enum {
  SCALE_CACHED = MAX_RUNGS, /* trees of single nodes, where they are cheaper than searches */
  SCALE_INSERTIONS,         /* the insertion centers of a phase */
  SCALE_MONOTONE,           /* no bundles: a task here names a monotone tree */
  SCALE_SLOTS
};

typedef struct {
  uint64_t memory; /* for trees */
  uint32_t threads;
  bool eager;
  Vectors vectors; /* the widest that it may use */
} ShardConfig;

typedef struct {
  Search search;
  Bfs bfs;
  DijkstraPair dijkstra;
  Tight tight;
  EsScratch tree;
  BundleScratch bundle;
  MonotoneScratch monotone;
  SubgraphView subgraph;
  Indices reversed_picks;
  uint32_t sifted_picks[SUMS_AT_ONCE];
  Walks walks;
  char gap[FALSE_SHARING_GAP];
} Worker;

/* The exact probes that cached trees serve. */
typedef struct {
  Tasks tasks;
  Probes probes;
  Indices origins;
  VECTOR(Bounds) bounds;
  VECTOR(TaskReport) reports;
  Indices arcs;            /* of the searches beside them */
  size_t probes_seen;      /* in the last round */
  uint64_t trials, builds; /* cached trees taken, and bundles built for them */
  double build_cost;       /* their recent mean */
} CachedBatch;

typedef struct Forest Forest;
typedef struct Cells Cells;

typedef struct {
  ShardConfig config;
  Core core;
  Timeline timelines[TIMELINES]; /* the first is the core's graph */
  Worker *workers;
  Scale scales[SCALE_SLOTS];
  CachedBatch cached;
  Forest *forest;
  Dissection *dissection; /* null until it is first needed, like `cells` */
  Cells *cells;
  struct {
    VECTOR(CoarseNode) coarse_node_of;
    VECTOR(uint8_t) offsets;
  } splitters;   /* their scratch, by node */
  void *summary; /* the rank's Summarizer, or null */
  PagePool pool;
  Budget budget;
  atomic_size_t peak_tree_bytes;
  Nodes tile_ends; /* of the graph as it was loaded */
  uint64_t probes_served;
  size_t walk_room;         /* the nodes that one round's walks may have */
  atomic_size_t walk_nodes; /* that they have */
} Shard;

/* Past the room, walks are left out; the window's paths are then asked again, a few at a time. */
static inline bool shard_may_walk(const Shard *shard) {
  return shard->walk_nodes <= shard->walk_room;
}

static inline void shard_end_walk(Shard *shard, Walks *walks, size_t first, size_t probe,
                                  uint32_t rank, Weight length) {
  walks_end(walks, first, probe, rank, length);
  shard->walk_nodes += walks->nodes.count - first;
}

static inline bool shard_is_weighted(const Shard *shard) {
  return shard->timelines[TIMELINE_GRAPH].whole.graph.weighted;
}

static inline ExitTable shard_exits(const Shard *shard) { return core_table(&shard->core); }

static inline PathQuery shard_path_query(const Shard *shard, const Round *round, size_t index,
                                         const Graph *graph) {
  const Probe *probe = &round->probes[index];
  return (PathQuery){graph, &shard->core, round->segments[probe->segment].core_version, probe->x,
                     probe->y};
}

static inline void shard_note_peak(Shard *shard) {
  raise_to(&shard->peak_tree_bytes, shard->pool.used);
}

typedef enum { DERIVED_NONE, DERIVED_COPY, DERIVED_EMULATOR } DerivedGraph;

/* Takes over `graph`. The names order its paths. */
void shard_init(Shard *shard, ShardConfig config, Graph graph, DerivedGraph derived,
                const Names *names);

/* With no trees yet, and no bound on their depth. */
static inline Bundle *shard_new_bundle(Shard *shard, const Graph *graph, uint32_t level_bytes) {
  return graph->weighted
             ? bundle_create_weighted(&shard->pool, level_bytes, shard->config.vectors, graph)
             : bundle_create(&shard->pool, level_bytes, shard->config.vectors, NO_LEVEL);
}

/* For work that takes a thread through much of the graph. Each needs scratch for that, so there are
 * only as many as the memory for trees could give a narrow bundle each. */
uint32_t shard_tree_threads(const Shard *shard);

/* For searches, whose scratch is smaller: as many as that memory could hold it for, but a few
 * however little there is. */
uint32_t shard_search_threads(const Shard *shard);

/* Starts a slot afresh, or stops it. An owned cover starts at the next advance. */
void shard_set_scale(Shard *shard, uint32_t slot, ScaleSpec spec, bool owns_cover);

/* Takes the shard's covers through the new changes, each on its own thread. */
void shard_advance_covers(Shard *shard);

/* Runs each task of the scales on one thread, through all its probes; the results are Bounds.
 * Eager trees also repair every change on its own, up to the present. */
void shard_serve(Shard *shard, const Round *round);

/* For a lazy bundle that has a new owner. */
void shard_drop_bundle(Shard *shard, uint32_t slot, BundleId bundle);

uint64_t shard_arcs_scanned(const Shard *shard);

#endif
