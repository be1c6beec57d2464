/* A thread takes one bundle of a scale through a window: it repairs the trees up to each probe's
 * time, and answers it. */
#ifndef DYNDIST_SCALE_PASS_H
#define DYNDIST_SCALE_PASS_H

#include "engine/shard/shard.h"

static inline BundleSlot *task_slot(Shard *shard, const Task *task) {
  return &shard->scales[task->group].slots.at[task->bundle];
}

/* As expected. Until a scale has built a bundle, one is taken to reach every node. */
size_t scale_bundle_bytes(const Shard *shard, const Scale *scale);

/* Does the round's task number `index`. */
void scale_pass(Shard *shard, const Round *round, size_t index, uint32_t thread);

#endif
