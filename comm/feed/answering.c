#include "comm/feed/answering.h"

/* Returns false if the shards had no room for all the paths. One alone always has room. */
static bool ask(Answering *a, Span numbers) {
  Window *window = &a->stage->window;
  Executor *executor = &a->stage->executor;
  executor->shard.walk_room = span_length(numbers) > 1 ? SHARD_WALK_NODES : SIZE_MAX;
  executor->shard.walk_nodes = 0;
  window_ask(window, numbers);
  a->method->answer(a->state);
  return !window->path_count || !link_sum(&executor->link, !shard_may_walk(&executor->shard));
}

/* Returns the nodes of this rank's paths. */
static uint64_t answer_in_portions(Answering *a) {
  enum { SHRINKING = 4 };
  const size_t count = a->stage->window.count;
  uint64_t path_nodes = 0;
  for (size_t first = 0, size = count; first < count;) {
    const Span numbers = {first, MIN(first + size, count)};
    const bool fits = ask(a, numbers);
    if (span_length(numbers) == count && a->method->learn) a->method->learn(a->state);
    if (fits) {
      path_nodes += deliver(&a->delivery);
      first = numbers.end;
    } else {
      size = MAX(span_length(numbers) / SHRINKING, 1);
    }
  }
  return path_nodes;
}

void answering_run_window(Answering *a) {
  Window *window = &a->stage->window;
  a->method->advance(a->state);
  if (!window->count) return;
  const uint64_t path_nodes = answer_in_portions(a);
  window_clear(window, window->path_count ? link_sum(&a->stage->executor.link, path_nodes) : 0);
  core_forget_versions(&a->stage->executor.shard.core);
  a->window_count++;
}

static bool stays_open(Answering *a) {
  const Window *window = &a->stage->window;
  return !window_is_full(window) ||
         (window->path_count < window->most_paths && a->method->prefers_longer &&
          a->method->prefers_longer(a->state));
}

void answering_add(Answering *a, QueryRun run) {
  Stage *stage = a->stage;
  for (size_t left = run.count; left; left -= run.count) {
    if (stage->query_count >= stage->revision_due) {
      answering_run_window(a);
      a->method->revise(a->state);
    }
    run.count = MIN(left, MAX(stage->revision_due, stage->query_count + 1) - stage->query_count);
    if (!stage->replaying) {
      run.count = MIN(run.count, window_room(&stage->window, run.wants_paths));
      window_add(&stage->window, &stage->executor.shard, run);
    }
    stage->query_count += run.count;
    if (run.ends) run.ends += run.count;
    if (!stays_open(a)) answering_run_window(a);
  }
}
