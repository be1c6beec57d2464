/* A shard's part of the separator method: the bundles of the cells that it holds. It gets the
 * probes of all its tasks in one list, and each cell picks out its own. */
#ifndef DYNDIST_CELLS_H
#define DYNDIST_CELLS_H

#include "engine/shard/shard.h"

/* What holds for all tasks of one cell in a round. */
typedef struct {
  Node nodes;
  uint8_t level_bytes; /* that its trees are expected to need */
  bool is_fleeting;    /* its bundles are not to be kept */
  bool may_reverse;    /* its changes are worth a build: a bundle may go backward, and be dropped */
  /* A task starts with the first, earns the second for each probe, and gives up once all is spent.
   */
  float credit, income;
} CellTerms;

/* Its results are the least sums over its tasks: Levels, or with weights Weights. */
typedef struct {
  Round round;
  const CellTerms *terms; /* by cell */
  Time start, end;        /* all probes are between these */
} CellRound;

static inline size_t cells_sum_bytes(const Shard *shard) {
  return shard_is_weighted(shard) ? sizeof(Weight) : sizeof(Level);
}

/* Gives the shard a dissection, if it has none, with a place for every node. */
Dissection *cells_dissection(Shard *shard);

/* Edits the dissection, and drops the bundles that this outdates. */
void cells_edit(Shard *shard, Edit edit);

/* For a bundle that has a new owner, or none. */
void cells_drop_bundle(Shard *shard, CellId cell, BundleId bundle);

void cells_serve(Shard *shard, const CellRound *round);

#endif
