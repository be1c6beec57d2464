/* A priority queue of nodes. Pushes that arrive in order, as all of a breadth-first search's do,
 * go to a FIFO and cost O(1); the others go to a binary heap. */
#ifndef DYNDIST_LABEL_QUEUE_H
#define DYNDIST_LABEL_QUEUE_H

#include "engine/graph/graph.h"

typedef struct {
  uint64_t label;
  Node node;
} Labelled;

typedef struct {
  VECTOR(Labelled) heap, fifo;
  size_t next; /* in the FIFO */
} LabelQueue;

void label_queue_push_heap(LabelQueue *queue, Labelled item);

static inline void label_queue_push(LabelQueue *queue, Labelled item) {
  if (queue->fifo.count && item.label < queue->fifo.at[queue->fifo.count - 1].label)
    label_queue_push_heap(queue, item);
  else
    PUSH(queue->fifo, item);
}

/* False when empty. */
bool label_queue_pop(LabelQueue *queue, Labelled *least);

#endif
