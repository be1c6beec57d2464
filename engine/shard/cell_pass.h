/* A thread takes one bundle of a cell through its probes: it repairs the trees up to each probe's
 * time, and lowers the probe's sum. */
#ifndef DYNDIST_CELL_PASS_H
#define DYNDIST_CELL_PASS_H

#include "engine/shard/cells.h"

/* Does the round's task number `index`. `picks` are the probes that its cell holds. */
void cell_pass(Shard *shard, const CellRound *round, size_t index, Indices picks, BundleSlot *slot,
               uint32_t thread);

/* What the task's bundle is expected to take. */
size_t cell_pass_bytes(const Shard *shard, const CellRound *round, const Task *task);

#endif
