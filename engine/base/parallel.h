#ifndef DYNDIST_PARALLEL_H
#define DYNDIST_PARALLEL_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

/* State that a thread writes ends with this many spare bytes, to keep it off its neighbour's cache
 * lines. */
enum { FALSE_SHARING_GAP = 128 };

typedef void (*ParallelTask)(void *context, size_t index, uint32_t thread);

/* Hands out the indices below `count` in order, each to the next free thread. If a task fails, the
 * rest are skipped and the failure passes to the caller. */
void parallel_for(uint32_t threads, size_t count, ParallelTask task, void *context);

static inline void raise_to(atomic_size_t *maximum, size_t value) {
  size_t seen = *maximum;
  while (seen < value && !atomic_compare_exchange_weak(maximum, &seen, value)) continue;
}

#endif
