/* What bundles would answer, found without them: by one breadth-first search from each end of the
 * probe, and one from the root for a walk. */
#ifndef DYNDIST_TREELESS_H
#define DYNDIST_TREELESS_H

#include "engine/shard/shard.h"

/* Sets the bounds of the round's probe number `index` to the best of these tasks', which are of one
 * scale, and adds the walk that would win among theirs. */
void treeless_serve(Shard *shard, const Round *round, const Task *tasks, size_t task_count,
                    size_t index, uint32_t thread);

/* Compared with building bundles that will not be kept. Two breadth-first searches serve a probe
 * for all. */
static inline bool treeless_is_cheaper(size_t probes, size_t bundles) {
  enum { SEARCHES_WORTH_A_BUNDLE = 8 };
  return 2 * probes < SEARCHES_WORTH_A_BUNDLE * bundles;
}

#endif
