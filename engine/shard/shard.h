/* One rank's share of the work: the whole graph, and only its own covers and trees. A shard does
 * what it is asked and knows nothing of other ranks. */
#ifndef DYNDIST_SHARD_H
#define DYNDIST_SHARD_H

#include "engine/emulator/emulator.h"
#include "engine/emulator/monotone_tree.h"
#include "engine/graph/dijkstra.h"
#include "engine/graph/subgraph_view.h"
#include "engine/query/ladder.h"
#include "engine/query/prices.h"
#include "engine/separators/dissection.h"
#include "engine/shard/scale.h"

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
  EsScratch tree;
  BundleScratch bundle;
  MonotoneScratch monotone;
  SubgraphView subgraph;
  Indices reversed_picks;
  uint32_t sifted_picks[SUMS_AT_ONCE];
  Walks walks;
  char gap[FALSE_SHARING_GAP];
} Worker;

/* The probes of one bundle, in time order. With none, an eager bundle is kept current, and a lazy
 * one is dropped because it has a new owner. */
typedef struct {
  uint32_t scale;
  BundleId bundle;
  uint32_t first_probe, probe_count;
  bool is_slice; /* of time: it builds a copy of the bundle for itself alone */
  uint8_t plane; /* in a shared round: which of the arrays of bounds it tightens */
} Task;
typedef VECTOR(Task) Tasks;

typedef struct {
  float build_seconds, seconds; /* the second leaves out the first */
  float build_cost, cost;       /* likewise their work, in the units of prices.h */
  float forward_cost;           /* of its repairs, had it gone forward through its changes */
  uint32_t changes, trees_built;
  bool is_kept;
} TaskReport;

/* The exact probes that cached trees serve. */
typedef struct {
  Tasks tasks;
  Probes probes;
  Indices origins;
  VECTOR(Bounds) bounds;
  VECTOR(TaskReport) reports;
  uint64_t trials, builds; /* cached trees taken, and bundles built for them */
  double build_cost;       /* their recent mean */
} CachedBatch;

typedef struct Forest Forest;
typedef struct Cells Cells;
typedef struct OneToMany OneToMany;

typedef struct {
  ShardConfig config;
  Timeline timelines[TIMELINES];
  Worker *workers;
  Scale scales[SCALE_SLOTS];
  CachedBatch cached;
  Forest *forest;
  Dissection *dissection; /* null until it is first needed, like `cells` */
  Cells *cells;
  OneToMany *one_to_many;
  void *summary; /* what the requests for summaries keep */
  bool expects_trees;
  /* Whatever is awaited may come during a touch, and is then held up. So most ranks stock only in
   * the long waits for the graph and for the first split or cover, up to the next request. */
  enum { STOCKS_NOW, STOCKS_NOT, STOCKS_ALWAYS } stocking;
  /* May be null. As shard_stock(), for memory that has been allocated already. */
  bool (*stock)(void *context);
  void *stock_context;
  /* Null, unless other ranks wait for this one's only thread to deal them work. Long tasks call it
   * now and then. */
  Action attend;
  void *attend_context;
  uint32_t unattended_steps;
  PagePool pool;
  Budget budget;
  atomic_size_t peak_tree_bytes;
  Nodes tile_ends; /* of the graph as it was loaded */
  uint64_t probes_served;
  size_t walk_room;         /* the nodes that one request's walks may have */
  atomic_size_t walk_nodes; /* that they have asked for */
} Shard;

static inline void shard_attend(const Shard *shard) {
  if (shard->attend) shard->attend(shard->attend_context);
}

/* For a step that may be far shorter than a look for messages. */
static inline void shard_attend_seldom(Shard *shard) {
  enum { STEPS = 32 };
  if (shard->attend && ++shard->unattended_steps % STEPS == 0) shard_attend(shard);
}

/* Past the room, walks are left out; the coordinator then asks for them again, a few at a time. */
static inline bool shard_may_walk(Shard *shard, Level length) {
  return atomic_fetch_add(&shard->walk_nodes, length) + length <= shard->walk_room;
}

/* With weights, the nodes of a walk are known only afterwards, and are asked for then. */
static inline void shard_end_weighted_walk(Shard *shard, Walks *walks, size_t begin,
                                           Weight length) {
  walks_end_weighted(walks, begin, length);
  shard_may_walk(shard, (Level)(walks->count - begin));
}

static inline bool shard_is_weighted(const Shard *shard) {
  return shard->timelines[TIMELINE_GRAPH].whole.graph.weighted;
}

static inline void shard_note_peak(Shard *shard) {
  raise_to(&shard->peak_tree_bytes, shard->pool.used);
}

typedef struct {
  const Task *tasks;
  size_t task_count;
  const Probe *probes;
  size_t probe_count;
  Bounds *bounds;      /* out, for each probe; walks go to the workers */
  TaskReport *reports; /* out, for each task */
  bool is_shared;      /* tasks have the same probes, and tighten the bounds of their planes */
  bool is_sequel;      /* other tasks have had these probes */
} Round;

static inline Bounds *round_bounds_of(const Round *round, const Task *task) {
  return round->bounds + task->plane * round->probe_count;
}

typedef enum { DERIVED_NONE, DERIVED_COPY, DERIVED_EMULATOR } DerivedGraph;

/* Takes over `graph`. */
void shard_init(Shard *shard, ShardConfig config, Graph graph, DerivedGraph derived);

/* For work that takes a thread through much of the graph. Each needs scratch for that, so there are
 * only as many as the memory for trees could give a narrow bundle each. */
uint32_t shard_tree_threads(const Shard *shard);

/* For searches, whose scratch is smaller: as many as that memory could hold it for, but a few
 * however little there is. */
uint32_t shard_search_threads(const Shard *shard);

/* What a rank should expect to need for its first trees. */
typedef struct {
  uint64_t other_bytes;
  uint32_t lanes; /* of its bundles; 0 if it gets none */
  bool is_often_idle;
} Prospect;

/* The first use of memory costs about as much as a build, so idle workers do that ahead of time.
 * This sets some aside for them, once. */
void shard_expect_trees(Shard *shard, Prospect prospect);

/* For one idle worker: touches a little of what its rank will soon need, and returns whether there
 * was any. */
bool shard_stock(Shard *shard);

/* Starts a slot afresh, or stops it. An owned cover starts at the next advance. */
void shard_set_scale(Shard *shard, uint32_t slot, ScaleSpec spec, bool owns_cover);

/* Takes the shard's covers through the new changes, each on its own thread. */
void shard_advance_covers(Shard *shard);

/* Runs each task on one thread, through all its probes. Eager trees also repair every change on
 * its own, up to the present. */
void shard_serve(Shard *shard, const Round *round);

/* How many of these searches a thread takes at a time. */
static inline size_t shard_search_chunk(const Shard *shard, size_t count) {
  enum { CHUNKS_PER_THREAD = 64 };
  return count / CHUNKS_PER_THREAD / shard_search_threads(shard) + 1;
}

/* Answers exact probes, which are in time order, with the distance or the limit as the lower bound.
 * Returns the arcs that its searches scanned. */
uint64_t shard_serve_exact(Shard *shard, TimelineId timeline, BundlePrice price,
                           const Probe *probes, size_t count, Bounds *bounds);

/* The same in a weighted graph, where probes have no limit. */
uint64_t shard_serve_weighted(Shard *shard, const Probe *probes, size_t count, Weight *distances);

uint64_t shard_arcs_scanned(const Shard *shard);

#endif
