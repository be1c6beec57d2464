#include "engine/matrix/nearest.h"

#include "engine/graph/label_queue.h"

typedef struct {
  NearTarget *all;
  size_t each;
  Weight radius;
  LabelQueue queue;
  uint64_t arcs;
} Spreading;

static inline bool precedes(NearTarget a, NearTarget b) {
  return a.distance != b.distance ? a.distance < b.distance : a.position < b.position;
}

/* It takes the place of the same target, if that is further, or else of the last. */
static inline void offer(Spreading *s, Node node, NearTarget offered) {
  NearTarget *own = s->all + node * s->each;
  if (offered.distance > s->radius || !precedes(offered, own[s->each - 1])) return;
  size_t at = 0;
  while (at < s->each - 1 && own[at].position != offered.position && own[at].distance != NO_WEIGHT)
    at++;
  if (!precedes(offered, own[at])) return;
  for (; at && precedes(offered, own[at - 1]); at--) own[at] = own[at - 1];
  own[at] = offered;
  label_queue_push(&s->queue, (Labelled){offered.distance, node});
}

static void spread(Spreading *s, const Graph *graph, Labelled next) {
  const Neighbours list = graph_list(graph, next.node);
  const Weight *weights = graph->weighted ? graph_weights_toward(graph, next.node, INWARD) : NULL;
  NearTarget *own = s->all + next.node * s->each;
  for (NearTarget *near = own; near < own + s->each && near->distance <= next.label; near++) {
    if (near->has_spread) continue;
    near->has_spread = true;
    s->arcs += list.degree + 1;
    for (uint32_t slot = 0; slot < list.degree; slot++)
      offer(s, list.heads[slot],
            (NearTarget){weight_sum(near->distance, weights ? weights[slot] : 1), near->position,
                         false});
  }
}

NearTarget *nearest_find(const Graph *graph, const MatrixLists *lists, uint64_t *arcs) {
  const size_t count = graph->node_count * lists->nearest;
  Spreading s = {NEW(NearTarget, count), lists->nearest,
                 .radius = MIN(lists->within, NO_WEIGHT - 1)};
  for (size_t i = 0; i < count; i++) s.all[i] = (NearTarget){NO_WEIGHT, UINT32_MAX, true};
  for (uint32_t position = 0; position < lists->nodes[INWARD].count; position++) {
    Exit own;
    const Exits exits = lists_exits(lists, INWARD, position, &own);
    for (const Exit *exit = exits.at; exit < exits.at + exits.count; exit++)
      offer(&s, exit->node, (NearTarget){exit->distance, position, false});
  }
  for (Labelled next; label_queue_pop(&s.queue, &next);) spread(&s, graph, next);
  RELEASE(s.queue.heap);
  RELEASE(s.queue.fifo);
  *arcs += s.arcs;
  return s.all;
}

void nearest_fill_row(const NearTarget *all, const MatrixLists *lists, size_t source,
                      MatrixRow *row) {
  Exit own;
  const Exits exits = lists_exits(lists, OUTWARD, source, &own);
  for (const Exit *exit = exits.at; exit < exits.at + exits.count; exit++) {
    const NearTarget *first = all + exit->node * lists->nearest;
    for (const NearTarget *near = first;
         near < first + lists->nearest && near->distance != NO_WEIGHT; near++)
      row_lower(row, near->position, weight_sum(exit->distance, near->distance));
  }
}
