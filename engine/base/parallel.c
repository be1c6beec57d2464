#include "engine/base/parallel.h"

#include "engine/base/failure.h"
#include "engine/base/team.h"

#include <omp.h>
#include <stdatomic.h>

typedef struct {
  ParallelTask task;
  void *context;
  size_t count;
  atomic_size_t next;
} Loop;

static void take_tasks(void *context) {
  Loop *loop = context;
  const uint32_t thread = (uint32_t)omp_get_thread_num();
  for (size_t index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
    loop->task(loop->context, index, thread);
}

void parallel_for(uint32_t threads, size_t count, ParallelTask task, void *context) {
  if (threads == 1 || count <= 1) {
    for (size_t index = 0; index < count; index++) task(context, index, 0);
    return;
  }
  Loop loop = {.task = task, .context = context, .count = count};
  Heap *heap = current_heap();
  atomic_bool failed = false;
  Failure first;
  team_require(threads);
#pragma omp parallel num_threads(threads)
  {
    Failure failure;
    if (!attempt(heap, take_tasks, &loop, &failure)) {
      atomic_store(&loop.next, count);
      if (!atomic_exchange(&failed, true)) first = failure;
    }
  }
  if (failed) fail_again(&first);
}

typedef struct {
  SpanTask task;
  void *context;
  Span indices;
  size_t spans;
} Spans;

static void take_span(void *context, size_t index, uint32_t thread) {
  (void)thread;
  const Spans *s = context;
  s->task(s->context, span_part(s->indices, index, s->spans));
}

void parallel_within(uint32_t threads, Span indices, SpanTask task, void *context) {
  enum { SHORTEST_SPAN = 1 << 14 };
  const size_t fitting = span_length(indices) / SHORTEST_SPAN + 1,
               spans = threads < fitting ? threads + !threads : fitting;
  parallel_for(threads + !threads, spans, take_span, &(Spans){task, context, indices, spans});
}
