/* What the coordinator asks of shards. A request begins with the room for walks, and its reply with
 * a ReplyHeader. Each of its parts then begins with its kind; the comments give the arrays that
 * follow in the common message, then in a rank's personal one, then in its reply. */
#ifndef DYNDIST_REQUESTS_H
#define DYNDIST_REQUESTS_H

#include "comm/server/depot.h"
#include "comm/server/stopwatch.h"
#include "comm/transport/message.h"
#include "engine/shard/cells.h"
#include "engine/shard/forest.h"
#include "engine/shard/one_to_many.h"

typedef enum {
  REQUEST_ARRAY,   /* a GraphArray; -; -. The array is cargo, and is kept for the next */
  REQUEST_PREPARE, /* collective. PreparationOrder; -; -. The edges are cargo */
  REQUEST_LOAD,    /* LoadOrder, the tiles' ends; -; RankReport */
  REQUEST_ADVANCE, /* per timeline an Advance and its Changes, then ScaleOrders; -; news */
  REQUEST_ROOTS,   /* RootEvents; -; - */
  REQUEST_PLANT,   /* whether they are sources; TreeOrders; news */
  REQUEST_PROBE,   /* the number of planes, and unless it is 0 the shared Probes and the lots;
                      Tasks, Probes; TaskReports, Bounds, Walks. The planes of shared Bounds are
                      instead reduced, as two Levels each */
  REQUEST_EXACT,   /* ExactOrder; Probes; Bounds or Weights, Walks, the arcs scanned */
  REQUEST_EDIT,    /* Edits; -; - */
  REQUEST_SPLIT,   /* -; SplitOrders, Prospect; SplitReports, Edits */
  REQUEST_SCOUT,   /* an errand. SplitOrder, the Spans of the cell's nodes; -; SplitReport, Edits */
  REQUEST_CELLS,   /* CellOrder, the walks' limits, the lots' CellTasks, where each lot starts and
                      the last ends; CellTasks; CellReports, each lot claimed with its CellReports,
                      NO_LOT, Walks. The CellProbes are cargo, and the sums are reduced */
  REQUEST_LOT,     /* an errand. LotOrder, CellTasks; -; CellReports */
  REQUEST_STORE,   /* an errand for a depot. The bay, or NO_BAY; -; the bay. The goods are cargo */
  REQUEST_GIVE_BACK, /* an errand. The bay, the lists' bits; -; Parcels */
  REQUEST_FETCH,     /* from a shard. Consignment; -; Waybill. The CellProbes come back as cargo */
  REQUEST_LOWER,     /* from a shard. Consignment; -; -. The sums are cargo */
  REQUEST_WITHDRAW,  /* an errand. Withdrawal; -; Parcels. The packed queries come back as cargo */
  REQUEST_SAMPLES,   /* SamplingOrder, the sources; the samples' indices, the limit of a scouting or
                       0; ProfileSamples, and after a scouting its SplitReport and Edits */
  REQUEST_GOALS,     /* Nodes; -; - */
  REQUEST_ONE_TO_MANY, /* OneToManyOrder; OriginTasks; OriginReports, Hits */
  REQUEST_SUMMARY,     /* as comm/summary/serve.h says */
  REQUEST_READ,   /* an errand. Whether names follow, and the two indexes of numbered ones; -; a
                     Chunk's ends, detours and bytes. The padded text is cargo */
  REQUEST_REPORT, /* -; -; RankReport */
} RequestKind;

typedef struct {
  bool wants_stop, lacks_walks;
} ReplyHeader;

/* Opens a reader on a reply, after its header. */
static inline Reader reply_reader(const Bytes *reply) {
  Reader reader = {reply->at};
  TAKE(&reader, ReplyHeader, NULL);
  return reader;
}

/* News is: CoverNews; for each of them its first homes, HomeEvents and RootEvents; LevelEvents;
 * CoverageEvents. */

typedef enum {
  ARRAY_ADJACENCY,
  ARRAY_BLOCK_COUNTS,
  ARRAY_HEADS,
  ARRAY_WEIGHTS /* and one more for each direction */
} GraphArray;

typedef struct {
  Node node_count;
  uint32_t threads; /* 0 is for each rank to fill in */
  bool peels;
} PreparationOrder;

typedef struct {
  ShardConfig config; /* a 0 for threads or memory is for each rank to fill in */
  DerivedGraph derived;
  Node node_count;
  uint64_t edge_count;
  bool weighted, directed;
} LoadOrder;

typedef struct {
  Time oldest_asked; /* no later request is for a time before this */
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
  /* Unless it is 0, the Probes are common and this many make a lot. The reply then has the number
   * and the usual arrays of each lot claimed, and ends with NO_LOT. */
  uint32_t lot_size;
} ExactOrder;

/* The tasks of the outermost cell take all the probes that are fetched. */
typedef struct {
  CellOrder order;
  Consignment consignment;
  Rank depot;
  bool ends_early; /* with the last of those probes, not with the round */
} LotOrder;

typedef struct {
  Level deepest;
  uint32_t is_thorough;
} SamplingOrder;

/* To and from the form in which the least of two Bounds' Levels are their best. */
static inline Bounds bounds_flip(Bounds bounds) { return (Bounds){~bounds.lower, bounds.upper}; }

typedef struct {
  uint64_t slot, centers, moves, guests, bundles;
} CoverNews;

typedef struct {
  double seconds[ACTIVITIES];
  uint64_t tree_memory, peak_tree_bytes, peak_memory;
  uint64_t messages_sent, bytes_sent, arcs_scanned;
  uint32_t threads, cpus_allowed, cpus_online, local_ranks;
  Vectors vectors;
} RankReport;

#endif
