#include "comm/feed/feed.h"

#include "comm/feed/operation.h"

/* Each worker parses a chunk that stays in cache. Where paths keep windows short, so are batches,
 * so that every rank has a share of each window. */
static size_t batch_size(const Stage *stage) {
  enum { CHUNK_OPS = 1 << 14, FEWEST_OPS = 64 };
  const size_t workers = executor_workers(&stage->executor), window = stage->window.last_count;
  return window ? MAX(MIN(window, CHUNK_OPS * workers), FEWEST_OPS * workers) : CHUNK_OPS * workers;
}

static void find_update_ends(Feed *feed) {
  const Batch *batch = &feed->batch;
  const Names *names = &feed->network.names;
  RESIZE(feed->update_ends, batch->steps.count);
  for (size_t i = 0; i < batch->steps.count; i++) {
    const Step *step = &batch->steps.at[i];
    feed->update_ends.at[i] = step->kind == STEP_OPERATION
                                  ? (Edge){names_find(names, step->u), names_find(names, step->v)}
                                  : (Edge){NO_NODE, NO_NODE};
  }
}

/* Each load of an update would else wait for the one before. Unless this is inlined by force, GCC
 * finds that it has no effect and drops the call. */
__attribute__((always_inline)) static inline void fetch_ahead(const Feed *feed, size_t step) {
  enum { AHEAD = 4, FARTHEST = 2 * AHEAD };
  if (step + FARTHEST >= feed->update_ends.count) return;
  const Edge near = feed->update_ends.at[step + AHEAD], far = feed->update_ends.at[step + FARTHEST];
  const GraphLists lists = graph_lists(&feed->stage.executor.shard.timelines->whole.graph);
  if (MAX(far.u, far.v) < lists.graph->node_count) {
    __builtin_prefetch(&lists.adjacency[far.u]);
    __builtin_prefetch(&lists.adjacency[far.v]);
    __builtin_prefetch(&lists.graph->block_counts.at[far.u]);
    __builtin_prefetch(&lists.graph->block_counts.at[far.v]);
  }
  if (MAX(near.u, near.v) >= lists.graph->node_count) return;
  __builtin_prefetch(lists_likely(lists, near.u));
  __builtin_prefetch(lists_likely(lists, near.v));
}

static void take_queries(Feed *feed, const FeedOrder *order, const Step *step) {
  const bool is_home = step->home == feed->stage.executor.link.rank;
  Edge *ends = is_home ? batch_take_ends(&feed->batch, step->count) : NULL;
  if (!order->skips_queries)
    network_ask(&feed->network, step->home, ends, step->count, step->op_kind == DYNDIST_PATH);
}

static bool take_operation(Feed *feed, const FeedOrder *order, size_t index, FeedOutcome *outcome) {
  const Step *step = &feed->batch.steps.at[index];
  const dyndist_op op = {step->op_kind, step->u, step->v};
  bool is_idle = false;
  if (order->skips_queries && (op.kind == DYNDIST_DISTANCE || op.kind == DYNDIST_PATH)) return true;
  if (!operation_apply(&feed->network, &op, feed->update_ends.at[index], step->weight, &is_idle,
                       &outcome->refusal))
    return false;
  if (is_idle && !outcome->idle_count++) outcome->first_idle = outcome->done;
  if (feed->observer.hear) feed->observer.hear(feed->observer.context, &op, is_idle);
  return true;
}

/* Every rank takes all steps, and so refuses the same one. */
static bool take_steps(Feed *feed, const FeedOrder *order, FeedOutcome *outcome) {
  find_update_ends(feed);
  for (size_t i = 0; i < feed->batch.steps.count; i++) {
    const Step *step = &feed->batch.steps.at[i];
    fetch_ahead(feed, i);
    if (step->kind == STEP_QUERIES) {
      take_queries(feed, order, step);
    } else if (step->kind == STEP_OPERATION) {
      if (!take_operation(feed, order, i, outcome)) return false;
    } else {
      PUSH(feed->other_lines, outcome->done);
      if (step->kind == STEP_FLUSH && order->heeds_flush) answering_run_window(&feed->answering);
    }
    outcome->done += step->kind == STEP_QUERIES ? step->count : 1;
  }
  return true;
}

bool feed_allows_decimals(const Feed *feed, uint32_t decimals) {
  return feed->network.book.greatest_total <=
         MAX_TOTAL_WEIGHT / power_of_ten(decimals - feed_decimals(feed));
}

void feed_raise_decimals(Feed *feed, uint32_t decimals) {
  answering_run_window(&feed->answering);
  network_scale(&feed->network, power_of_ten(decimals - feed_decimals(feed)));
  feed->answering.delivery.decimals = decimals;
  unit_follow(&feed->batch.unit, decimals);
}

/* Returns false if it has refused an operation or a line. */
static bool take_batch(Feed *feed, FeedOrder *order, FeedOutcome *outcome) {
  Batch *batch = &feed->batch;
  const Activity before = executor_switch(&feed->stage.executor, ACTIVITY_CALLER);
  batch_read(batch, &order->input, batch_size(&feed->stage));
  executor_switch(&feed->stage.executor, before);
  const bool is_taken = take_steps(feed, order, outcome);
  const uint32_t decimals = batch->end.decimals;
  if (!is_taken) batch->unit.wanted = batch->unit.decimals;
  if (is_taken && decimals > feed_decimals(feed) && feed_allows_decimals(feed, decimals))
    feed_raise_decimals(feed, decimals);
  unit_follow(&batch->unit, feed_decimals(feed));
  if (is_taken && batch->end.is_refused) outcome->refusal = batch->refusal;
  outcome->is_of_line = is_taken;
  return is_taken && !batch->end.is_refused;
}

void feed_run(Feed *feed, FeedOrder *order, FeedOutcome *outcome) {
  Stage *stage = &feed->stage;
  Delivery *delivery = &feed->answering.delivery;
  const uint64_t query_count = stage->query_count;
  outcome->done = outcome->idle_count = outcome->first_idle = 0;
  outcome->refusal.status = STATUS_OK;
  stage->expected_count = order->expected_count;
  delivery->recipient = order->recipient;
  delivery->answers.count = delivery->paths.count = feed->other_lines.count = 0;
  bool goes_on;
  do goes_on = take_batch(feed, order, outcome);
  while (goes_on && !feed->batch.end.is_last);
  /* Lazy trees need not hear of updates until a query comes. */
  stage->is_awaited = !order->more_follows || !goes_on;
  if (feed->answering.method->is_eager || (stage->window.count && stage->is_awaited))
    answering_run_window(&feed->answering);
  stage->is_awaited = false;
  outcome->queries = stage->query_count - query_count;
}
