#include "comm/coordinator/feed.h"

#include <stdio.h>

/* It bounds a window's memory. No answer depends on it. */
enum { WINDOW_UPDATES = 1 << 16 };

static Timeline *graph_of(const Feed *feed) { return stage_timeline(feed->stage, TIMELINE_GRAPH); }

static int64_t deliver_path(Feed *feed, const Query *query) {
  window_take_path(&feed->stage->window, query, stage_node_count(feed->stage), &feed->path);
  RESERVE(feed->paths, feed->paths.count + feed->path.count);
  for (size_t i = 0; i < feed->path.count; i++)
    feed->paths.at[feed->paths.count++] = names_name(&feed->names, feed->path.at[i]);
  return (int64_t)feed->path.count - 1;
}

static void run_window(Feed *feed) {
  Window *window = &feed->stage->window;
  feed->method->advance(feed->state);
  feed->method->answer(feed->state);
  if (feed->method->learn) feed->method->learn(feed->state);
  feed->window_count++;
  RESERVE(feed->answers, feed->answers.count + window->queries.count);
  for (size_t i = 0; i < window->queries.count; i++) {
    const Query *query = &window->queries.at[i];
    const int64_t distance = query->bounds.upper == NO_LEVEL
                                 ? DYNDIST_NO_PATH
                                 : (int64_t)query->bounds.upper + query->climbed;
    feed->answers.at[feed->answers.count++] =
        query->walk == NO_WALK ? distance : deliver_path(feed, query);
  }
  window_clear(window);
}

static void add_query(Feed *feed, Node u, Node v, bool wants_path) {
  Stage *stage = feed->stage;
  if (stage->query_count >= stage->revision_due) {
    run_window(feed);
    feed->method->revise(feed->state);
  }
  stage->query_count++;
  if (stage->replaying) return;
  window_add(&stage->window, &feed->fringe, stage->exchange.shard->timelines, u, v, wants_path);
  if (window_is_full(&stage->window)) run_window(feed);
}

static void make_room_for_update(Feed *feed) {
  const Stage *stage = feed->stage;
  const Time unsent = timeline_now(graph_of(feed)) - stage->scales.sent[TIMELINE_GRAPH];
  if (unsent >= WINDOW_UPDATES || (feed->method->is_eager && stage->window.queries.count))
    run_window(feed);
}

static void announce(Feed *feed, Update update) {
  if (feed->method->interrupts(feed->state, update)) run_window(feed);
  feed->method->before_update(feed->state, update);
}

static bool change_edge(Feed *feed, Node u, Node v, Weight weight) {
  Timeline *graph = graph_of(feed);
  if (!timeline_set(graph, u, v, weight)) return false;
  if (feed->method->after_change)
    feed->method->after_change(feed->state, timeline_change(graph, timeline_now(graph) - 1));
  return true;
}

static bool update_edge(Feed *feed, Node u, Node v, Weight weight) {
  if (feed->method->before_update && timeline_weight(graph_of(feed), u, v) != weight)
    announce(feed, (Update){u, v, weight != 0});
  return change_edge(feed, u, v, weight);
}

static bool delete_edge(Feed *feed, Node u, Node v) {
  if (u == NO_NODE || v == NO_NODE) return false;
  make_room_for_update(feed);
  return fringe_cut(&feed->fringe, u, v) || update_edge(feed, u, v, 0);
}

static void isolate(Feed *feed, Node node) {
  if (node != NO_NODE) feed->edge_changes += fringe_isolate(&feed->fringe, node);
  if (node == NO_NODE || !graph_degree(timeline_present(graph_of(feed)), node)) return;
  make_room_for_update(feed);
  if (feed->method->before_update) announce(feed, (Update){node, node, false});
  const Graph *graph = timeline_present(graph_of(feed));
  for (uint32_t degree = graph_degree(graph, node); degree > 0; degree--)
    feed->edge_changes += change_edge(feed, node, graph_neighbours(graph, node)[degree - 1], 0);
}

/* A new edge may put a hanging node on a cycle, so it and its ancestors rejoin the graph. */
static void leave_fringe(Feed *feed, Node node) {
  for (Node parent; (parent = fringe_parent(&feed->fringe, node)) != NO_NODE; node = parent) {
    fringe_cut(&feed->fringe, node, parent);
    update_edge(feed, node, parent, 1);
  }
}

static bool insert_edge(Feed *feed, const dyndist_op *op) {
  make_room_for_update(feed);
  const Node u = names_add(&feed->names, op->u), v = names_add(&feed->names, op->v);
  for (TimelineId id = 0; id < TIMELINES; id++)
    timeline_grow(stage_timeline(feed->stage, id), names_count(&feed->names));
  if (u == v || fringe_has_edge(&feed->fringe, u, v)) return false;
  leave_fringe(feed, u);
  leave_fringe(feed, v);
  return update_edge(feed, u, v, 1);
}

static bool refuse(Failure *refusal, const char *cause) {
  refusal->status = STATUS_INVALID;
  snprintf(refusal->message, sizeof refusal->message, "%s", cause);
  return false;
}

static bool may_insert(const Feed *feed, const dyndist_op *op, Failure *refusal) {
  if (feed->method->only_deletes)
    return refuse(refusal, "the emulator algorithms take no insertions; use --algorithm "
                           "deterministic, randomized, phased or exact");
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

/* Returns false if it refuses the operation, having changed nothing. */
static bool feed_op(Feed *feed, const dyndist_op *op, bool *idle, Failure *refusal) {
  Node u, v;
  switch (op->kind) {
  case DYNDIST_DISTANCE:
  case DYNDIST_PATH:
  case DYNDIST_DELETE:
    if (!find_node(feed, op->u, &u, refusal) || !find_node(feed, op->v, &v, refusal)) return false;
    if (op->kind == DYNDIST_DELETE)
      *idle = !delete_edge(feed, u, v);
    else
      add_query(feed, u, v, op->kind == DYNDIST_PATH);
    return true;
  case DYNDIST_ISOLATE:
    if (!find_node(feed, op->u, &u, refusal)) return false;
    isolate(feed, u);
    return true;
  case DYNDIST_INSERT:
    if (!may_insert(feed, op, refusal)) return false;
    *idle = !insert_edge(feed, op);
    return true;
  }
  return refuse(refusal, "unknown kind of operation");
}

void feed_ops(Feed *feed, const dyndist_op *ops, size_t count, dyndist_results *results,
              Failure *refusal) {
  enum { AHEAD = 16 };
  *results = (dyndist_results){0};
  feed->answers.count = feed->paths.count = 0;
  for (; results->done < count; results->done++) {
    const dyndist_op *later = &ops[MIN(results->done + AHEAD, count - 1)];
    names_prefetch(&feed->names, later->u);
    names_prefetch(&feed->names, later->v);
    bool idle = false;
    if (!feed_op(feed, &ops[results->done], &idle, refusal)) break;
    const dyndist_op_kind kind = ops[results->done].kind;
    feed->edge_changes += !idle && (kind == DYNDIST_DELETE || kind == DYNDIST_INSERT);
    if (idle && !results->idle_count++) results->first_idle = results->done;
  }
  /* Lazy trees need not hear of updates until a query comes. */
  if (feed->stage->window.queries.count || feed->method->is_eager) run_window(feed);
  results->answer_count = feed->answers.count;
  results->answers = feed->answers.at;
  results->paths = feed->paths.at;
}
