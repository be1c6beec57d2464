#include "engine/graph/label_queue.h"

static inline void rise(Labelled *heap, size_t at, Labelled item) {
  for (; at > 0 && heap[(at - 1) / 2].label > item.label; at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = item;
}

void label_queue_push_heap(LabelQueue *queue, Labelled item) {
  const size_t at = PUSH(queue->heap, item);
  rise(queue->heap.at, at, item);
}

/* The gap sinks to a leaf, with no branch on the labels; the last item mostly belongs there. */
static Labelled pop_heap(LabelQueue *queue) {
  Labelled *heap = queue->heap.at;
  const size_t count = --queue->heap.count;
  const Labelled least = heap[0];
  size_t at = 0;
  for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
    child += heap[child + 1].label < heap[child].label;
    heap[at] = heap[child];
  }
  if (at < count) rise(heap, at, heap[count]);
  return least;
}

bool label_queue_pop(LabelQueue *queue, Labelled *least) {
  if (queue->fifo.count &&
      (!queue->heap.count || queue->fifo.at[queue->next].label <= queue->heap.at[0].label)) {
    *least = queue->fifo.at[queue->next++];
    if (queue->next == queue->fifo.count) queue->next = queue->fifo.count = 0;
    return true;
  }
  if (!queue->heap.count) return false;
  *least = pop_heap(queue);
  return true;
}
