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

static inline void label_queue_clear(LabelQueue *queue) {
  queue->heap.count = queue->fifo.count = queue->next = 0;
}

static inline size_t label_queue_size(const LabelQueue *queue) {
  return queue->heap.count + queue->fifo.count - queue->next;
}

/* All ones when empty. */
static inline uint64_t label_queue_least(const LabelQueue *queue) {
  const uint64_t first = queue->fifo.count ? queue->fifo.at[queue->next].label : UINT64_MAX;
  return queue->heap.count ? MIN(first, queue->heap.at[0].label) : first;
}

/* False when empty. */
bool label_queue_pop(LabelQueue *queue, Labelled *least);

#endif
