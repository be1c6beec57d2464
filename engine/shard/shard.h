/* One rank's share of the work: the whole graph, and only its own covers and trees. A shard does
 * what it is asked and knows nothing of other ranks. */
#ifndef DYNDIST_SHARD_H
#define DYNDIST_SHARD_H

#include "engine/emulator/emulator.h"
#include "engine/emulator/monotone_tree.h"
#include "engine/query/ladder.h"
#include "engine/query/prices.h"
#include "engine/shard/scale.h"

/* Slots for scales: those of a ladder or a plan, then three with a fixed use. */
enum {
  SCALE_RENTED = MAX_RUNGS, /* trees of single nodes, where they are cheaper than searches */
  SCALE_INSERTIONS,         /* the insertion centers of a phase */
  SCALE_MONOTONE,           /* no bundles: a task here names a monotone tree */
  SCALE_SLOTS
};

typedef struct {
  uint64_t memory; /* for trees */
  uint32_t threads;
  bool eager;
  bool vectorized;
} ShardConfig;

typedef struct {
  Search search;
  Sweep sweep;
  EsScratch tree;
  BundleScratch bundle;
  MonotoneScratch monotone;
  Walks walks;
  VECTOR(Bounds) task_bounds, best_bounds; /* in a shared round */
  char gap[FALSE_SHARING_GAP];
} Worker;

/* The probes of one bundle, in time order. With none, an eager bundle is kept current, and a lazy
 * one is dropped because it has a new owner. */
typedef struct {
  uint32_t scale;
  BundleId bundle;
  uint32_t first_probe, probe_count;
} Task;
typedef VECTOR(Task) Tasks;

typedef struct {
  float build_seconds, seconds; /* the second leaves out the first */
  float cost;                   /* of those seconds' work, in the units of prices.h */
  uint32_t trees_built;
} TaskReport;

/* The exact probes that rented trees serve. */
typedef struct {
  Tasks tasks;
  Probes probes;
  Indices origins;
  VECTOR(Bounds) bounds;
  VECTOR(TaskReport) reports;
} RentedBatch;

typedef struct Forest Forest;

typedef struct {
  ShardConfig config;
  Timeline timelines[TIMELINES];
  Worker *workers;
  Scale scales[SCALE_SLOTS];
  RentedBatch rented;
  Forest *forest;
  PagePool pool;
  atomic_size_t largest_bundle, peak_tree_bytes;
  uint64_t probes_served;
} Shard;

typedef struct {
  const Task *tasks;
  size_t task_count;
  const Probe *probes;
  size_t probe_count;
  Bounds *bounds;      /* out, for each probe; walks go to the workers */
  TaskReport *reports; /* out, for each task */
  bool is_shared;      /* every task has all the probes, and each gets its best bounds */
} Round;

typedef enum { DERIVED_NONE, DERIVED_COPY, DERIVED_EMULATOR } DerivedGraph;

/* Takes over `graph`. */
void shard_init(Shard *shard, ShardConfig config, Graph graph, DerivedGraph derived);

/* Starts a slot afresh, or stops it. An owned cover starts at the next advance. */
void shard_set_scale(Shard *shard, uint32_t slot, ScaleSpec spec, bool owns_cover);

/* Takes the shard's covers through the new changes, each on its own thread. */
void shard_advance_covers(Shard *shard);

/* Fills samples of the present graph, whose indices are set. */
void shard_survey(Shard *shard, TimelineId timeline, Level deepest, ProfileSample *samples,
                  size_t count);

/* Runs each task on one thread, through all its probes. Eager trees also repair every change on
 * its own, up to the present. */
void shard_serve(Shard *shard, const Round *round);

/* Whether a new bundle can be kept and still leave each thread room to work on another. */
bool shard_has_room(const Shard *shard);

/* Answers exact probes, which are in time order, with the distance as the upper bound. */
void shard_serve_exact(Shard *shard, TimelineId timeline, BundlePrice price, const Probe *probes,
                       size_t count, Bounds *bounds);

uint64_t shard_arcs_scanned(const Shard *shard);

#endif
