#include "comm/coordinator/feed.h"

#include "comm/coordinator/survey.h"

#include <stdio.h>

/* It bounds a window's memory. No answer depends on it. */
enum { WINDOW_UPDATES = 1 << 16 };

static Timeline *graph_of(const Feed *feed) { return stage_timeline(feed->stage, TIMELINE_GRAPH); }

static void learn(Feed *feed, uint64_t searched_arcs) {
  Outlook *outlook = &feed->stage->outlook;
  const Window *window = &feed->stage->window;
  if (!outlook->has_profile) outlook->searched_arcs += searched_arcs;
  const uint64_t first = feed->stage->query_count - window->queries.count;
  for (size_t i = 0; i < window->queries.count; i++) {
    const Query *query = &window->queries.at[i];
    outlook_note_answer(outlook, first + i, MIN(query->x, query->y), query->bounds.upper);
  }
  feed->method->learn(feed->state);
}

/* The paths were too long for the shards to send at once. Now that their lengths are known, they
 * are asked for again, a few at a time. */
static void deliver_in_portions(Feed *feed) {
  Stage *stage = feed->stage;
  stage->exchange.walk_room = SIZE_MAX;
  for (size_t first = 0, end; first < stage->window.queries.count; first = end) {
    end = window_reopen_paths(&stage->window, first);
    feed->method->answer(feed->state);
    deliver(&feed->delivery, &stage->window, &feed->names, first, end);
  }
}

static void run_window(Feed *feed) {
  Stage *stage = feed->stage;
  const uint64_t arcs = stage->searches.arcs, path_nodes = feed->delivery.path_nodes;
  stage->exchange.walk_room = SHARD_WALK_NODES;
  stage->exchange.lacks_walks = false;
  feed->method->advance(feed->state);
  feed->method->answer(feed->state);
  if (feed->method->plans) learn(feed, stage->searches.arcs - arcs);
  feed->window_count++;
  if (stage->exchange.lacks_walks)
    deliver_in_portions(feed);
  else
    deliver(&feed->delivery, &stage->window, &feed->names, 0, stage->window.queries.count);
  window_clear(&stage->window, feed->delivery.path_nodes - path_nodes);
}

static void end_epoch(Feed *feed) {
  Stage *stage = feed->stage;
  Outlook *outlook = &stage->outlook;
  if (outlook_needs_profile(outlook, stage->query_count)) {
    /* The radii of covers depend on what the longest searches cost; separators hardly do. */
    const bool is_thorough =
        stage->options.algorithm != DYNDIST_AUTO && stage->options.algorithm != DYNDIST_EXACT;
    survey_graph(&stage->exchange, outlook->sources, is_thorough, &outlook->profile);
    outlook->has_profile = true;
    outlook->updates_since_profile = 0;
  }
  outlook_close_epoch(outlook, stage->query_count, graph_of(feed));
  stage->dearest_search = outlook_dearest_search(outlook);
  if (outlook->has_profile) feed->method->revise(feed->state);
  outlook_open_epoch(outlook, stage->dearest_search);
  stage->revision_due = outlook_epoch_end(outlook);
}

static void add_query(Feed *feed, Node u, Node v, bool wants_path) {
  Stage *stage = feed->stage;
  if (stage->query_count >= stage->revision_due) {
    run_window(feed);
    if (feed->method->plans && !stage->replaying)
      end_epoch(feed);
    else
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
  Stage *stage = feed->stage;
  if (feed->method->after_change &&
      feed->method->after_change(feed->state, timeline_change(graph, timeline_now(graph) - 1))) {
    run_window(feed);
    feed->method->react(feed->state);
  }
  if (feed->method->plans && !stage->replaying) {
    outlook_note_update(&stage->outlook);
    stage->revision_due = outlook_epoch_end(&stage->outlook);
  }
  return true;
}

static bool update_edge(Feed *feed, Node u, Node v, Weight weight) {
  if (feed->method->before_update && timeline_weight(graph_of(feed), u, v) != weight)
    announce(feed, (Update){u, v, weight != NO_WEIGHT});
  return change_edge(feed, u, v, weight);
}

static bool delete_edge(Feed *feed, Node u, Node v) {
  if (u == NO_NODE || v == NO_NODE) return false;
  make_room_for_update(feed);
  return fringe_cut(&feed->fringe, u, v) || update_edge(feed, u, v, NO_WEIGHT);
}

static void isolate(Feed *feed, Node node) {
  if (node != NO_NODE) feed->edge_changes += fringe_isolate(&feed->fringe, node);
  if (node == NO_NODE || !graph_degree(timeline_present(graph_of(feed)), node)) return;
  make_room_for_update(feed);
  if (feed->method->before_update) announce(feed, (Update){node, node, false});
  for (Neighbours list; (list = graph_list(timeline_present(graph_of(feed)), node)).degree;)
    feed->edge_changes += change_edge(feed, node, list.heads[list.degree - 1], NO_WEIGHT);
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
  case DYNDIST_REWEIGH:
    return refuse(refusal, "the graph has no weights to change; give --weighted or --weight");
  case DYNDIST_INSERT:
    if (!may_insert(feed, op, refusal)) return false;
    *idle = !insert_edge(feed, op);
    return true;
  }
  return refuse(refusal, "unknown kind of operation");
}

void feed_ops(Feed *feed, const dyndist_op *ops, const Weight *weights, size_t count,
              bool more_follows, dyndist_results *results, Failure *refusal) {
  enum { AHEAD = 16 };
  (void)weights;
  *results = (dyndist_results){0};
  feed->delivery.answers.count = feed->delivery.paths.count = 0;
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
  if (feed->method->is_eager ||
      (feed->stage->window.queries.count && (!more_follows || refusal->status)))
    run_window(feed);
  results->answer_count = feed->delivery.answers.count;
  results->answers = feed->delivery.answers.at;
  results->paths = feed->delivery.paths.at;
}
