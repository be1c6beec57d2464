/* What the coordinator asks of shards. Each request begins with its kind; the comments give the
 * arrays that follow in the common part, then in a rank's personal part, then in its reply. */
#ifndef DYNDIST_REQUESTS_H
#define DYNDIST_REQUESTS_H

#include "comm/stopwatch.h"
#include "engine/shard/forest.h"

typedef enum {
  REQUEST_LOAD,    /* LoadOrder, the graph's arrays; -; RankReport */
  REQUEST_ADVANCE, /* per timeline an Advance and its Changes, then ScaleOrders; -; news */
  REQUEST_ROOTS,   /* RootEvents; -; - */
  REQUEST_PLANT,   /* whether they are sources; TreeOrders; news */
  REQUEST_PROBE,   /* whether shared, then any shared Probes; Tasks, Probes; TaskReports, Bounds,
                      Walks */
  REQUEST_EXACT,   /* ExactOrder; Probes; Bounds, Walks */
  REQUEST_SURVEY,  /* SurveyOrder; -; ProfileSamples */
  REQUEST_REPORT,  /* -; -; RankReport */
} RequestKind;

/* News is: CoverNews; for each of them its first homes, HomeEvents and RootEvents; LevelEvents;
 * CoverageEvents. */

typedef struct {
  ShardConfig config; /* a 0 for threads or memory is for each rank to fill in */
  DerivedGraph derived;
  Node node_count;
  uint64_t edge_count;
} LoadOrder;

typedef struct {
  Time from;
  uint64_t node_count;
} Advance;

typedef struct {
  ScaleSpec spec;
  uint32_t slot;
  uint32_t cover_owner;
} ScaleOrder;

typedef struct {
  BundlePrice price;
  TimelineId timeline;
} ExactOrder;

/* The samples from `first` to `end` are dealt among the ranks. */
typedef struct {
  TimelineId timeline;
  uint32_t first, end;
  Level deepest;
} SurveyOrder;

typedef struct {
  uint64_t slot, centers, moves, guests, bundles;
} CoverNews;

typedef struct {
  double seconds[ACTIVITIES];
  uint64_t tree_memory, peak_tree_bytes, peak_memory;
  uint64_t messages_sent, bytes_sent, arcs_scanned;
  uint32_t threads, cpus_allowed, cpus_online, local_ranks;
  bool vectorized;
} RankReport;

#endif
