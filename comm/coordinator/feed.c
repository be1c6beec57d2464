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

/* A node that was not found ahead of time may be new since. */
static bool find_node(const Feed *feed, dyndist_node name, Node *node, Failure *refusal) {
  if (*node == NO_NODE) *node = names_find(&feed->names, name);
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
static bool feed_op(Feed *feed, const dyndist_op *op, Edge ends, Weight weight, bool *idle,
                    Failure *refusal) {
  Node u = ends.u, v = ends.v;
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
  enum { CACHED_PERCHES = 1 << 14 };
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
  if (feed->fringe.perches.count > CACHED_PERCHES)
    for (size_t i = block.positions.first; i < block.positions.end; i++) {
      __builtin_prefetch(fringe_perch(&feed->fringe, block.ends[i].u));
      __builtin_prefetch(fringe_perch(&feed->fringe, block.ends[i].v));
    }
  for (size_t i = 0; i < count; i++) __builtin_prefetch(lists_likely(lists, nodes[i]));
}

static void feed_distances(Feed *feed, const Edge *ends, size_t count) {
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
  if (!feed_op(feed, &op, ends, weight, &idle, refusal)) return false;
  feed->edge_changes += !idle && (op.kind == DYNDIST_DELETE || op.kind == DYNDIST_INSERT ||
                                  op.kind == DYNDIST_REWEIGH);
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

/* For the first FETCHED_OPS of them. Returns how many are detours. */
static size_t look_up(const Names *names, const dyndist_op *ops, size_t count, Edge *ends,
                      Detour *detours) {
  enum { AHEAD = 32 };
  uint32_t others[FETCHED_OPS];
  size_t other_count = 0;
  for (uint32_t i = 0; i < MIN(count, FETCHED_OPS); i++) {
    const dyndist_op *later = &ops[MIN(i + AHEAD, count - 1)];
    names_prefetch(names, later->u);
    names_prefetch(names, later->v);
    const Edge edge = ends[i] = (Edge){names_find(names, ops[i].u), names_find(names, ops[i].v)};
    others[other_count] = i;
    other_count += ops[i].kind != DYNDIST_DISTANCE || MAX(edge.u, edge.v) == NO_NODE;
  }
  for (const uint32_t *i = others; i < others + other_count; i++)
    *detours++ = (Detour){*i, (uint32_t)ops[*i].kind, ops[*i].u, ops[*i].v};
  return other_count;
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
    Edge ends[FETCHED_OPS];
    Detour detours[FETCHED_OPS];
    const size_t detour_count = look_up(&feed->names, ops + first, count - first, ends, detours);
    feed_block(feed,
               (Block){ends, weights ? weights + first : NULL,
                       (Span){0, MIN(count - first, FETCHED_OPS)}, detours, detour_count},
               results, refusal);
  }
  end_batch(feed, more_follows && !refusal->status);
  results->answer_count = feed->delivery.answers.count;
  results->answers = feed->delivery.answers.at;
  results->paths = feed->delivery.paths.at;
}

static void feed_passage(Feed *feed, const Passage *passage, dyndist_results *results,
                         Failure *refusal) {
  const size_t count = passage->ends.count;
  Block block = {.ends = passage->ends.at};
  for (size_t detours = 0; block.positions.end < count && !refusal->status;) {
    block.positions = (Span){block.positions.end, MIN(block.positions.end + FETCHED_OPS, count)};
    const size_t first = detours;
    while (detours < passage->detours.count &&
           passage->detours.at[detours].position < block.positions.end)
      detours++;
    block.detour_count = detours - first;
    block.detours = block.detour_count ? passage->detours.at + first : NULL;
    feed_block(feed, block, results, refusal);
  }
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
  for (const Passage *passage; (passage = scribe_next(&feed->scribe));) {
    feed_passage(feed, passage, &counts, refusal);
    bytes = refusal->status ? bytes_of_lines(text, counts.done) : bytes + passage->bytes;
    if (refusal->status || machine_seconds() > deadline) break;
  }
  scribe_end(&feed->scribe);
  end_batch(feed, !refusal->status);
  *results = (dyndist_line_results){bytes, counts.done, feed->stage->query_count - query_count,
                                    counts.idle_count, counts.first_idle};
}
