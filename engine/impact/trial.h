/* One thread's view of the arcs, with the closure in hand applied. */
#ifndef DYNDIST_TRIAL_H
#define DYNDIST_TRIAL_H

#include "engine/impact/model.h"

typedef struct {
  const ImpactModel *model;
  ArcChanges changes;
  uint32_t *changed; /* by arc: one more than the number of its change in hand, or 0 */
} Trial;

static inline Trial trial_of(const ImpactModel *model) {
  return (Trial){model, .changed = NEW(uint32_t, model->arcs.count)};
}

static inline void trial_begin(Trial *trial, size_t closure) {
  trial->changes = model_changes(trial->model, closure);
  uint32_t number = 0;
  for (ArcChanges c = trial->changes; c.at < c.end; c.at++) trial->changed[c.at->arc] = ++number;
}

static inline void trial_end(Trial *trial) {
  for (ArcChanges c = trial->changes; c.at < c.end; c.at++) trial->changed[c.at->arc] = 0;
}

static inline Weight trial_weight(const Trial *trial, uint32_t arc) {
  return trial->changed[arc] ? trial->changes.at[trial->changed[arc] - 1].weight
                             : trial->model->arcs.at[arc].weight;
}

#endif
