/* A shard's part of the separator method: its copy of the dissection, and the bundles that it
 * holds. A shard gets the probes of some cell, and picks out those of the cells inside. */
#ifndef DYNDIST_CELLS_H
#define DYNDIST_CELLS_H

#include "engine/separators/split.h"
#include "engine/shard/shard.h"

/* One bundle, through a slice of its cell's probes. Each slice has its own copy of the bundle, so
 * that several workers can share a long window. A slice with no probes drops its copy. */
typedef struct {
  CellId cell;
  uint32_t bundle, slice;
  uint32_t first, end; /* among the probes that the cell holds, in time order */
  Node cell_nodes;
  uint8_t level_bytes; /* that its trees are expected to need */
  bool is_fleeting;    /* the bundle is not to be kept */
  bool may_reverse; /* its changes are worth a build: the bundle may go backward, and be dropped */
  float credit,
      income; /* it gives up once it has cost more than the first, and the second a probe */
} CellTask;

#define SERVED_ALL UINT32_MAX

typedef struct {
  float build_cost, cost; /* in the units of prices.h; the second leaves out the first */
  uint32_t gave_up_at;    /* the time of the first probe left unanswered, or SERVED_ALL */
  uint32_t trees_built;
  uint8_t level_bytes;
  bool is_kept, went_backward;
} CellReport;

typedef struct {
  Time start, end;  /* the probes' times count from the first; none is after the second */
  CellId outermost; /* it holds all the probes, and the cells of all tasks that have any */
  bool is_shuffled; /* the probes are not in time order */
} CellOrder;

typedef struct {
  CellOrder order;
  const CellTask *tasks;
  size_t task_count;
  const CellProbe *probes;
  size_t probe_count;
  const Level *walk_limits; /* null, or by probe: it wants a walk if one is shorter than this */
  void *sums;               /* out, by probe: the least over the tasks. Walks go to the workers */
  CellReport *reports;      /* out, by task */
} CellRound;

/* A round's sums are Levels, or with weights Weights. */
static inline size_t cells_sum_bytes(const Shard *shard) {
  return shard_is_weighted(shard) ? sizeof(Weight) : sizeof(Level);
}

static inline Weight cells_sum_at(const void *sums, size_t probe, size_t sum_bytes) {
  return sum_bytes == sizeof(Weight) ? ((const Weight *)sums)[probe]
                                     : weight_of_level(((const Level *)sums)[probe]);
}

/* The shard's dissection, made if need be, with a place for every node. */
Dissection *cells_dissection(Shard *shard);

/* Drops the bundles that the edits outdate; applies them too, unless that has been done. */
void cells_edit(Shard *shard, const Edit *edits, size_t count, bool are_applied);

/* Finds separators in the graph of split_time(), a cell to a thread, and appends their edits in
 * order. The first thread that is left without one stocks memory. */
void cells_split(Shard *shard, const SplitOrder *orders, size_t count, SplitReport *reports,
                 Edits *edits);

/* The top cell, with all nodes and not split; or a half that some other scouting has found. */
typedef struct {
  Place place;
  const Span *runs; /* of its nodes, rising */
  size_t run_count;
} ScoutedCell;

/* The same for one cell, on one thread and in its view of the graph. */
void cells_scout(Shard *shard, const Graph *graph, ScoutedCell cell, Scouting *scouting);

/* Sets all sums to infinity. Any number of cells_serve() may follow, for the same probes. */
void cells_begin_round(Shard *shard, const CellRound *round);
void cells_serve(Shard *shard, const CellRound *round);

#endif
