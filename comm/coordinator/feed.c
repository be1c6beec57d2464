#include "comm/coordinator/feed.h"

#include "comm/coordinator/answering.h"
#include "comm/coordinator/operation.h"

enum { FETCHED_OPS = 512 };

/* Operations whose nodes are fetched together, since each load would wait for the one before. */
typedef struct {
  const Edge *ends;      /* these two by position */
  const Weight *weights; /* may be null */
  Span positions;
  const Detour *detours;
  size_t detour_count;
} Block;

/* Unless it is inlined by force, GCC finds that it has no effect and drops the call. */
__attribute__((always_inline)) static inline void fetch_nodes(const Feed *feed, Block block) {
  enum { CACHED_SHORTCUTS = 1 << 14 };
  Node nodes[2 * FETCHED_OPS];
  size_t count = 0;
  for (size_t i = 0; i < block.detour_count; i++) {
    const Edge ends = block.ends[block.detours[i].position];
    nodes[count] = ends.u;
    nodes[count + 1] = ends.v;
    count += MAX(ends.u, ends.v) == NO_NODE ? 0 : 2;
  }
  const GraphLists lists = graph_lists(&feed_timeline(feed)->whole.graph);
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(&lists.adjacency[nodes[i]]);
    __builtin_prefetch(&lists.graph->block_counts.at[nodes[i]]);
  }
  if (feed->pendants.shortcuts.count > CACHED_SHORTCUTS)
    for (size_t i = block.positions.first; i < block.positions.end; i++) {
      __builtin_prefetch(pendants_shortcut(&feed->pendants, block.ends[i].u));
      __builtin_prefetch(pendants_shortcut(&feed->pendants, block.ends[i].v));
    }
  for (size_t i = 0; i < count; i++) __builtin_prefetch(lists_likely(lists, nodes[i]));
}

static void feed_distances(Feed *feed, const Edge *ends, size_t count) {
  Edge to_arrivals[FETCHED_OPS];
  if (feed->arrivals.count) {
    for (size_t i = 0; i < count; i++)
      to_arrivals[i] = (Edge){ends[i].u, feed_arrival(feed, ends[i].v)};
    ends = to_arrivals;
  }
  for (const Edge *stop = ends + count; ends < stop;) {
    ends += feed_add_distances(feed, ends, (size_t)(stop - ends));
    if (ends == stop) return;
    feed_add_query(feed, ends->u, ends->v, false);
    ends++;
  }
}

static bool feed_detour(Feed *feed, const Detour *detour, Edge ends, Weight weight,
                        dyndist_results *results, Failure *refusal) {
  const dyndist_op op = {(dyndist_op_kind)detour->kind, detour->u, detour->v};
  bool idle = false;
  if (!operation_feed(feed, &op, ends, weight, &idle, refusal)) return false;
  if (idle && !results->idle_count++) results->first_idle = results->done;
  results->done++;
  return true;
}

static void feed_block(Feed *feed, Block block, dyndist_results *results, Failure *refusal) {
  fetch_nodes(feed, block);
  for (size_t i = 0, next = block.positions.first;; i++) {
    const size_t end = i < block.detour_count ? block.detours[i].position : block.positions.end;
    feed_distances(feed, block.ends + next, end - next);
    results->done += end - next;
    if (i == block.detour_count ||
        !feed_detour(feed, &block.detours[i], block.ends[end],
                     block.weights ? block.weights[end] : DYNDIST_LAST_WEIGHT, results, refusal))
      return;
    next = end + 1;
  }
}

static void feed_chunk(Feed *feed, const Chunk *chunk, const Weight *weights,
                       dyndist_results *results, Failure *refusal) {
  const size_t count = chunk->ends.count;
  Block block = {.ends = chunk->ends.at, .weights = weights};
  for (size_t detours = 0; block.positions.end < count && !refusal->status;) {
    block.positions = (Span){block.positions.end, MIN(block.positions.end + FETCHED_OPS, count)};
    const size_t first = detours;
    while (detours < chunk->detours.count &&
           chunk->detours.at[detours].position < block.positions.end)
      detours++;
    block.detour_count = detours - first;
    block.detours = block.detour_count ? chunk->detours.at + first : NULL;
    feed_block(feed, block, results, refusal);
  }
}

static void look_up(Feed *feed, const dyndist_op *ops, size_t count) {
  NamedOp named[CHUNK_PORTION];
  for (size_t i = 0; i < count; i++) {
    names_prefetch(&feed->names, ops[i].u);
    names_prefetch(&feed->names, ops[i].v);
    named[i] = (NamedOp){ops[i].u, ops[i].v, (uint32_t)ops[i].kind};
  }
  chunk_clear(&feed->given);
  chunk_add(&feed->given, &feed->names, named, count);
}

static void end_batch(Feed *feed, bool more_follows) {
  dispatch_attend(&feed->stage->exchange.dispatch);
  /* Lazy trees need not hear of updates until a query comes. */
  if (feed->method->is_eager || (stage_holds_queries(feed->stage) && !more_follows))
    feed_run_window(feed);
}

void feed_ops(Feed *feed, const dyndist_op *ops, const Weight *weights, size_t count,
              bool more_follows, dyndist_results *results, Failure *refusal) {
  *results = (dyndist_results){0};
  feed->delivery.answers.count = feed->delivery.paths.count = 0;
  while (results->done < count && !refusal->status) {
    const size_t first = results->done;
    look_up(feed, ops + first, MIN(count - first, CHUNK_PORTION));
    feed_chunk(feed, &feed->given, weights ? weights + first : NULL, results, refusal);
  }
  end_batch(feed, more_follows && !refusal->status);
  results->answer_count = feed->delivery.answers.count;
  results->answers = feed->delivery.answers.at;
  results->paths = feed->delivery.paths.at;
}

static size_t bytes_of_lines(Text text, size_t count) {
  const char *end = text.at;
  while (count) count -= *end++ == '\n';
  return (size_t)(end - text.at);
}

void feed_lines(Feed *feed, Text text, dyndist_line_results *results, Failure *refusal) {
  const double longest_call = 0.1, deadline = machine_seconds() + longest_call;
  const uint64_t query_count = feed->stage->query_count;
  dyndist_results counts = {0};
  size_t bytes = 0;
  feed->delivery.answers.count = feed->delivery.paths.count = 0;
  scribe_begin(&feed->scribe, &feed->stage->exchange, &feed->names, text);
  for (const Chunk *chunk; (chunk = scribe_next(&feed->scribe));) {
    feed_chunk(feed, chunk, NULL, &counts, refusal);
    bytes = refusal->status ? bytes_of_lines(text, counts.done) : bytes + chunk->bytes;
    if (refusal->status || machine_seconds() > deadline) break;
  }
  scribe_end(&feed->scribe);
  end_batch(feed, !refusal->status);
  *results = (dyndist_line_results){bytes, counts.done, feed->stage->query_count - query_count,
                                    counts.idle_count, counts.first_idle};
}
