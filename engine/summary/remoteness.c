#include "engine/summary/remoteness.h"

#include "engine/graph/label_queue.h"

typedef struct {
  const ArcLists *lists;
  Moment moment;
  Weight *distances; /* from each node's landmark */
  bool *is_settled;
  Nodes settled; /* by the last search */
  LabelQueue queue;
} Landmarks;

/* Dijkstra's search among the nodes that have no landmark yet. Returns their mean distance. */
static double search_from(Landmarks *l, Node landmark) {
  double sum = 0;
  l->settled.count = 0;
  label_queue_push(&l->queue, (Labelled){l->distances[landmark] = 0, landmark});
  for (Labelled next; label_queue_pop(&l->queue, &next);) {
    if (l->is_settled[next.node]) continue;
    l->is_settled[next.node] = true;
    PUSH(l->settled, next.node);
    sum += (double)next.label;
    for (size_t slot = l->lists->starts[next.node]; slot < l->lists->starts[next.node + 1];
         slot++) {
      const Arc arc = l->lists->arcs[slot];
      const Weight offer = weight_sum(next.label, l->lists->weights[slot]);
      if (offer < l->distances[arc.head] && !l->is_settled[arc.head] &&
          lives_at(arc.life, l->moment))
        label_queue_push(&l->queue, (Labelled){l->distances[arc.head] = offer, arc.head});
    }
  }
  return sum / (double)l->settled.count;
}

double *measure_remoteness(const History *history, Moment moment, const Nodes *order) {
  const Node count = history->shape.node_count;
  const bool directed = history->shape.directed;
  double *remoteness = NEW(double, count);
  Landmarks l = {.moment = moment, .distances = NEW(Weight, count), .is_settled = NEW(bool, count)};
  for (size_t direction = 0; direction <= directed; direction++) {
    l.lists = &history->lists[direction];
    memset(l.distances, 0xff, count * sizeof *l.distances);
    memset(l.is_settled, 0, count * sizeof *l.is_settled);
    for (size_t place = count; place-- > 0;) {
      if (l.is_settled[order->at[place]]) continue;
      const double mean = search_from(&l, order->at[place]);
      for (const Node *node = l.settled.at; node < l.settled.at + l.settled.count; node++) {
        if (direction == OUTWARD) remoteness[*node] += mean;
        if (direction == INWARD || !directed) remoteness[*node] += (double)l.distances[*node];
      }
    }
  }
  release(l.distances);
  release(l.is_settled);
  RELEASE(l.settled);
  RELEASE(l.queue.heap);
  RELEASE(l.queue.fifo);
  return remoteness;
}
