/* A heap of words with four children to a parent, the least on top. Its owner gives it room for all
 * that it will hold, and WORD_HEAP_SPARE more. */
#ifndef DYNDIST_WORD_HEAP_H
#define DYNDIST_WORD_HEAP_H

#include "engine/base/vector.h"

enum { WORD_HEAP_SPARE = 4 };

typedef struct {
  uint64_t *at;
  size_t count;
} WordHeap;

static inline void word_heap_rise(uint64_t *at, size_t gap, uint64_t word) {
  for (; gap && at[(gap - 1) / 4] > word; gap = (gap - 1) / 4) at[gap] = at[(gap - 1) / 4];
  at[gap] = word;
}

static inline void word_heap_push(WordHeap *heap, uint64_t word) {
  word_heap_rise(heap->at, heap->count++, word);
}

/* The gap sinks to a leaf, with no branch on the words; the last one mostly belongs there. */
static inline uint64_t word_heap_pop(WordHeap *heap) {
  uint64_t *at = heap->at;
  const size_t count = --heap->count;
  const uint64_t least = at[0], last = at[count];
  memset(at + count, 0xff, WORD_HEAP_SPARE * sizeof *at);
  size_t gap = 0;
  for (size_t child = 1; child < count; child = 4 * gap + 1) {
    const uint64_t left = MIN(at[child], at[child + 1]), right = MIN(at[child + 2], at[child + 3]);
    const size_t of_left = child + (at[child + 1] < at[child]),
                 of_right = child + 2 + (at[child + 3] < at[child + 2]);
    at[gap] = MIN(left, right);
    gap = of_left + ((of_right - of_left) & -(size_t)(right < left));
  }
  word_heap_rise(at, gap, last);
  return least;
}

#endif
