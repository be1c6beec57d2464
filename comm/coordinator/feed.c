#include "comm/coordinator/feed.h"

#include "comm/coordinator/answering.h"
#include "comm/coordinator/updates.h"

#include <stdio.h>

enum { FETCHED_OPS = 512 };

static bool refuse(Failure *refusal, const char *cause) {
  refusal->status = STATUS_INVALID;
  snprintf(refusal->message, sizeof refusal->message, "%s", cause);
  return false;
}

static bool may_insert(const Feed *feed, const dyndist_op *op, Failure *refusal) {
  if (feed->method->only_deletes)
    return refuse(refusal, "the emulator algorithms take no insertions; use --algorithm "
                           "auto, exact, deterministic, randomized or phased");
  if (!names_is_valid(&feed->names, op->u) || !names_is_valid(&feed->names, op->v))
    return refuse(refusal, "a node must be below 2^63, or come from dyndist_node_named()");
  if (names_count(&feed->names) + 2 > MAX_NODES)
    return refuse(refusal, "the graph has reached the limit of 2,000,000,000 nodes");
  return true;
}

static bool find_node(const Feed *feed, dyndist_node name, Node *node, Failure *refusal) {
  *node = names_find(&feed->names, name);
  if (*node != NO_NODE || feed->stage->options.lenient) return true;
  refusal->status = STATUS_INVALID;
  names_describe_unknown(&feed->names, name, refusal->message, sizeof refusal->message);
  return false;
}

/* Turns an insertion's weight into what the edge will have. */
static bool weigh_insertion(Feed *feed, const dyndist_op *op, Weight *weight, Failure *refusal) {
  const Node u = names_find(&feed->names, op->u), v = names_find(&feed->names, op->v);
  const Weight before = updates_weight(feed, u, v);
  if (op->u == op->v) return true;
  if (*weight == DYNDIST_LAST_WEIGHT && before == NO_WEIGHT)
    *weight = weight_book_last(&feed->book, u, v);
  *weight = MIN(*weight, before);
  if (*weight == NO_WEIGHT)
    return refuse(refusal, "the edge has never had a weight; give it one, as in A u v 12.5");
  return weight_book_allows(&feed->book, before, *weight) || refuse(refusal, TOTAL_WEIGHT_REFUSAL);
}

static bool insert_edge(Feed *feed, const dyndist_op *op, Weight weight, bool *idle,
                        Failure *refusal) {
  const bool weighted = feed->stage->options.weighted;
  if (!may_insert(feed, op, refusal) || (weighted && !weigh_insertion(feed, op, &weight, refusal)))
    return false;
  updates_make_room(feed);
  const Node u = names_add(&feed->names, op->u), v = names_add(&feed->names, op->v);
  for (TimelineId id = 0; id < TIMELINES; id++)
    timeline_grow(stage_timeline(feed->stage, id), names_count(&feed->names));
  *idle = !updates_set(feed, u, v, weighted ? weight : 1);
  return true;
}

static bool reweigh_edge(Feed *feed, Node u, Node v, Weight weight, bool *idle, Failure *refusal) {
  if (!feed->stage->options.weighted)
    return refuse(refusal, "the graph has no weights to change; give --weighted or --weight");
  if (weight == DYNDIST_LAST_WEIGHT) return refuse(refusal, "a new weight is needed");
  const Weight before = updates_weight(feed, u, v);
  *idle = before == NO_WEIGHT || before == weight;
  if (*idle) return true;
  if (!weight_book_allows(&feed->book, before, weight))
    return refuse(refusal, TOTAL_WEIGHT_REFUSAL);
  updates_make_room(feed);
  return updates_set(feed, u, v, weight);
}

/* Returns false if it refuses the operation, having changed nothing. */
static bool feed_op(Feed *feed, const dyndist_op *op, Weight weight, bool *idle, Failure *refusal) {
  Node u, v;
  switch (op->kind) {
  case DYNDIST_DISTANCE:
  case DYNDIST_PATH:
    if (!find_node(feed, op->u, &u, refusal) || !find_node(feed, op->v, &v, refusal)) return false;
    feed_add_query(feed, u, v, op->kind == DYNDIST_PATH);
    return true;
  case DYNDIST_DELETE:
  case DYNDIST_REWEIGH:
    if (!find_node(feed, op->u, &u, refusal) || !find_node(feed, op->v, &v, refusal)) return false;
    if (op->kind == DYNDIST_REWEIGH) return reweigh_edge(feed, u, v, weight, idle, refusal);
    if (u != NO_NODE && v != NO_NODE) updates_make_room(feed);
    *idle = !updates_set(feed, u, v, NO_WEIGHT);
    return true;
  case DYNDIST_ISOLATE:
    if (!find_node(feed, op->u, &u, refusal)) return false;
    updates_isolate(feed, u);
    return true;
  case DYNDIST_INSERT: return insert_edge(feed, op, weight, idle, refusal);
  }
  return refuse(refusal, "unknown kind of operation");
}

/* Operations whose nodes are looked up together, since each load would wait for the one before. */
typedef struct {
  const dyndist_op *ops;
  const Weight *weights; /* may be null */
  size_t count;
  Edge ends[FETCHED_OPS];
  /* The positions of all but distances between nodes that were found, and then the count. */
  uint32_t others[FETCHED_OPS + 1];
  size_t other_count;
} Block;

static void look_up(const Feed *feed, Block *block, size_t foreseen) {
  enum { AHEAD = 32 };
  const Names *names = &feed->names;
  size_t others = 0;
  for (size_t i = 0; i < block->count; i++) {
    const dyndist_op *op = &block->ops[i], *later = &block->ops[MIN(i + AHEAD, foreseen - 1)];
    names_prefetch(names, later->u);
    names_prefetch(names, later->v);
    const Edge ends = block->ends[i] = (Edge){names_find(names, op->u), names_find(names, op->v)};
    __builtin_prefetch(fringe_perch(&feed->fringe, ends.u));
    __builtin_prefetch(fringe_perch(&feed->fringe, ends.v));
    block->others[others] = (uint32_t)i;
    others += op->kind != DYNDIST_DISTANCE || MAX(ends.u, ends.v) == NO_NODE;
  }
  block->others[block->other_count = others] = (uint32_t)block->count;
}

/* Unless it is inlined by force, GCC finds that it has no effect and drops the call. */
__attribute__((always_inline)) static inline void fetch_for_updates(const Feed *feed,
                                                                    const Block *block) {
  Node nodes[2 * FETCHED_OPS];
  size_t count = 0;
  for (size_t i = 0; i < block->other_count; i++) {
    const Edge ends = block->ends[block->others[i]];
    nodes[count] = ends.u;
    nodes[count + 1] = ends.v;
    count += MAX(ends.u, ends.v) == NO_NODE ? 0 : 2;
  }
  const GraphLists lists = graph_lists(&feed_timeline(feed)->whole.graph);
  for (size_t i = 0; i < count; i++) {
    __builtin_prefetch(&lists.adjacency[nodes[i]]);
    __builtin_prefetch(&lists.graph->block_counts.at[nodes[i]]);
  }
  for (size_t i = 0; i < count; i++) __builtin_prefetch(lists_likely(lists, nodes[i]));
}

static bool feed_and_count(Feed *feed, const dyndist_op *op, Weight weight,
                           dyndist_results *results, Failure *refusal) {
  bool idle = false;
  if (!feed_op(feed, op, weight, &idle, refusal)) return false;
  feed->edge_changes += !idle && (op->kind == DYNDIST_DELETE || op->kind == DYNDIST_INSERT ||
                                  op->kind == DYNDIST_REWEIGH);
  if (idle && !results->idle_count++) results->first_idle = results->done;
  return true;
}

static void feed_block(Feed *feed, const Block *block, dyndist_results *results, Failure *refusal) {
  const uint32_t *other = block->others;
  for (size_t i = 0, done; i < block->count; i += done, results->done += done) {
    done = i < *other ? feed_add_distances(feed, block->ends + i, *other - i) : 0;
    if (done) continue;
    const Weight weight = block->weights ? block->weights[i] : DYNDIST_LAST_WEIGHT;
    if (!feed_and_count(feed, &block->ops[i], weight, results, refusal)) return;
    other += i == *other;
    done = 1;
  }
}

void feed_ops(Feed *feed, const dyndist_op *ops, const Weight *weights, size_t count,
              bool more_follows, dyndist_results *results, Failure *refusal) {
  *results = (dyndist_results){0};
  feed->delivery.answers.count = feed->delivery.paths.count = 0;
  for (Block block; results->done < count && !refusal->status;) {
    block.ops = ops + results->done;
    block.weights = weights ? weights + results->done : NULL;
    block.count = MIN(FETCHED_OPS, count - results->done);
    look_up(feed, &block, count - results->done);
    fetch_for_updates(feed, &block);
    feed_block(feed, &block, results, refusal);
  }
  dispatch_attend(&feed->stage->exchange.dispatch);
  /* Lazy trees need not hear of updates until a query comes. */
  if (feed->method->is_eager ||
      (stage_holds_queries(feed->stage) && (!more_follows || refusal->status)))
    feed_run_window(feed);
  results->answer_count = feed->delivery.answers.count;
  results->answers = feed->delivery.answers.at;
  results->paths = feed->delivery.paths.at;
}
