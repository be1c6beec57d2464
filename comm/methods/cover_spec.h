#ifndef DYNDIST_COVER_SPEC_H
#define DYNDIST_COVER_SPEC_H

#include "comm/executor/method.h"

/* A scale of the paper's. Only `randomized` samples its centers; radius 0 makes every node one. */
static inline ScaleSpec cover_spec(const Stage *stage, TimelineId timeline, Level radius,
                                   Level depth, double sample_rate) {
  const bool sampled = stage->options.algorithm == DYNDIST_RANDOMIZED;
  return (ScaleSpec){.roots = radius ? ROOTS_COVER : ROOTS_EVERY_NODE,
                     .timeline = timeline,
                     .depth = depth,
                     .cover = {radius, sampled ? sample_rate : 0, stage->options.seed}};
}

#endif
