/* The arcs of a study, parallel and closed ones too, and its closures. All threads share it, and
 * none changes it. */
#ifndef DYNDIST_IMPACT_MODEL_H
#define DYNDIST_IMPACT_MODEL_H

#include "engine/base/parallel.h"
#include "engine/graph/graph.h"

#define NO_ARC UINT32_MAX

typedef struct {
  Node tail, head;
  Weight weight; /* NO_WEIGHT if it is closed */
} Arc;

typedef struct {
  uint32_t arc;
  Weight weight; /* NO_WEIGHT closes it */
} ArcChange;

/* Lists of numbers, end to end. */
typedef struct {
  uint32_t *starts; /* of each list, and the end of the last */
  uint32_t *items;
} Lists;

static inline Span lists_span(Lists lists, size_t list) {
  return (Span){lists.starts[list], lists.starts[list + 1]};
}

/* The indices of the keys, by their key and then in order. */
Lists lists_by_key(const uint32_t *keys, size_t count, size_t key_count);

static inline void lists_release(Lists lists) {
  release(lists.starts);
  release(lists.items);
}

typedef struct {
  /* The caller gives these. Each closure changes an arc at most once. */
  Node node_count;
  VECTOR(Arc) arcs;
  VECTOR(ArcChange) changes;
  Indices closure_starts; /* among the changes, and the end of the last */

  uint32_t *first_arcs; /* by node; the arcs are then in order of their tails */
  Lists arcs_in;        /* by node */
  Lists closures;       /* by arc */
  Indices lowering;     /* the closures that make some arc lighter */
} ImpactModel;

/* Fills in the rest. */
void model_complete(ImpactModel *model);

static inline size_t model_closure_count(const ImpactModel *model) {
  return model->closure_starts.count - 1;
}

typedef struct {
  const ArcChange *at, *end;
} ArcChanges;

static inline ArcChanges model_changes(const ImpactModel *model, size_t closure) {
  const uint32_t *starts = model->closure_starts.at;
  return (ArcChanges){model->changes.at + starts[closure], model->changes.at + starts[closure + 1]};
}

#endif
