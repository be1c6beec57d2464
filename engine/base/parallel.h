#ifndef DYNDIST_PARALLEL_H
#define DYNDIST_PARALLEL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* State that a thread writes ends with this many spare bytes, to keep it off its neighbour's cache
 * lines. */
enum { FALSE_SHARING_GAP = 128 };

typedef void (*ParallelTask)(void *context, size_t index, uint32_t thread);

/* Hands out the indices below `count` in order, each to the next free thread. If a task fails, the
 * rest are skipped and the failure passes to the caller. */
void parallel_for(uint32_t threads, size_t count, ParallelTask task, void *context);

typedef struct {
  size_t first, end;
} Span;

static inline bool span_holds(Span span, size_t index) {
  return index - span.first < span.end - span.first;
}

static inline size_t span_length(Span span) { return span.end - span.first; }

/* The least that holds both. */
static inline Span span_hull(Span a, Span b) {
  if (a.first == a.end || b.first == b.end) return a.first == a.end ? b : a;
  return (Span){a.first < b.first ? a.first : b.first, a.end > b.end ? a.end : b.end};
}

/* One of `parts` that are about equal. */
static inline Span span_part(Span whole, size_t part, size_t parts) {
  return (Span){whole.first + span_length(whole) * part / parts,
                whole.first + span_length(whole) * (part + 1) / parts};
}

typedef void (*SpanTask)(void *context, Span span);

/* Cuts the indices into a span for each thread, or for fewer if they are few. */
void parallel_within(uint32_t threads, Span indices, SpanTask task, void *context);

static inline void parallel_spans(uint32_t threads, size_t count, SpanTask task, void *context) {
  parallel_within(threads, (Span){0, count}, task, context);
}

static inline void raise_to(atomic_size_t *maximum, size_t value) {
  size_t seen = *maximum;
  while (seen < value && !atomic_compare_exchange_weak(maximum, &seen, value)) continue;
}

#endif
