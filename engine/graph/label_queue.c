#include "engine/graph/label_queue.h"

void label_queue_push_heap(LabelQueue *queue, Labelled item) {
  size_t at = PUSH(queue->heap, item);
  Labelled *heap = queue->heap.at;
  for (; at > 0 && heap[(at - 1) / 2].label > item.label; at = (at - 1) / 2)
    heap[at] = heap[(at - 1) / 2];
  heap[at] = item;
}

static Labelled pop_heap(LabelQueue *queue) {
  Labelled *heap = queue->heap.at;
  const size_t count = --queue->heap.count;
  const Labelled least = heap[0], last = heap[count];
  size_t at = 0;
  for (size_t child = 1; child < count; at = child, child = 2 * at + 1) {
    child += child + 1 < count && heap[child + 1].label < heap[child].label;
    if (last.label <= heap[child].label) break;
    heap[at] = heap[child];
  }
  heap[at] = last;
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
