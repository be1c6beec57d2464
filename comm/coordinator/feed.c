/* Turns operations into journal entries and open queries, and ends a window when it is full. */
#include "comm/coordinator/coordinator.h"

#include <stdio.h>

/* These bound a window's memory. No answer depends on them. */
enum { WINDOW_PATHS = 1 << 11, WINDOW_UPDATES = 1 << 16 };

static bool is_phased(const Coordinator *c) { return c->options.algorithm == DYNDIST_PHASED; }

/* NO_NODE, for an unknown node, passes through the fringe unchanged. */
static void add_query(Coordinator *c, Node u, Node v, bool wants_path) {
  if (c->regime->before_query) c->regime->before_query(c);
  c->query_count++;
  if (c->replaying) return;
  Climb to_x, to_y;
  fringe_climb(&c->fringe, u, v, &to_x, &to_y);
  const Node x = to_x.nodes[to_x.steps], y = to_y.nodes[to_y.steps];
  const bool known = x != NO_NODE && y != NO_NODE;
  const Timeline *timelines = c->shard->timelines;
  if (known && x != y) PUSH(c->open, (uint32_t)c->queries.count);
  PUSH(c->queries, (Query){.times = {timeline_now(&timelines[0]), timeline_now(&timelines[1])},
                           .x = x,
                           .y = y,
                           .bounds = {0, known && x == y ? 0 : NO_LEVEL},
                           .climbed = (uint8_t)(to_x.steps + to_y.steps),
                           .walk = wants_path ? c->walk_count : NO_WALK});
  if (wants_path) {
    EXTEND(c->walks, (size_t)c->walk_count + 1, 0);
    Walk *walk = &c->walks.at[c->walk_count++];
    *walk = (Walk){walk->best, to_x, to_y};
    if (known && x == y) PUSH(walk->best, x);
  }
  if (c->queries.count >= c->window_size || c->walk_count == WINDOW_PATHS) window_run(c);
}

static void before_update(Coordinator *c) {
  const Time unsent = timeline_now(coordinator_graph(c)) - c->sent[TIMELINE_GRAPH];
  if (unsent >= WINDOW_UPDATES || (c->regime->one_moment && c->queries.count)) window_run(c);
}

static bool set_edge(Coordinator *c, Node u, Node v, Weight weight) {
  if (!timeline_set(coordinator_graph(c), u, v, weight)) return false;
  if (is_phased(c) && !weight) timeline_set(&c->shard->timelines[TIMELINE_DERIVED], u, v, 0);
  c->plan.epoch_updates++;
  c->plan.updates_since_profile++;
  return true;
}

static bool delete_edge(Coordinator *c, Node u, Node v) {
  if (u == NO_NODE || v == NO_NODE) return false;
  before_update(c);
  if (is_phased(c) && timeline_weight(coordinator_graph(c), u, v)) phases_before_deletion(c);
  return fringe_cut(&c->fringe, u, v) || set_edge(c, u, v, 0);
}

static void isolate(Coordinator *c, Node node) {
  if (node != NO_NODE) c->edge_changes += fringe_isolate(&c->fringe, node);
  if (node == NO_NODE || !graph_degree(timeline_present(coordinator_graph(c)), node)) return;
  before_update(c);
  if (is_phased(c)) phases_before_deletion(c);
  const Graph *graph = timeline_present(coordinator_graph(c));
  for (uint32_t degree = graph_degree(graph, node); degree > 0; degree--)
    c->edge_changes += set_edge(c, node, graph_neighbours(graph, node)[degree - 1], 0);
}

/* A new edge may put a hanging node on a cycle, so it and its ancestors rejoin the graph. */
static void leave_fringe(Coordinator *c, Node node) {
  for (Node parent; (parent = fringe_parent(&c->fringe, node)) != NO_NODE; node = parent) {
    fringe_cut(&c->fringe, node, parent);
    set_edge(c, node, parent, 1);
  }
}

static bool insert_edge(Coordinator *c, const dyndist_op *op) {
  before_update(c);
  const Node u = names_add(&c->names, op->u), v = names_add(&c->names, op->v);
  for (size_t id = 0; id < TIMELINES; id++)
    timeline_grow(&c->shard->timelines[id], names_count(&c->names));
  if (u == v || fringe_has_edge(&c->fringe, u, v)) return false;
  leave_fringe(c, u);
  leave_fringe(c, v);
  if (is_phased(c) && !timeline_weight(coordinator_graph(c), u, v))
    phases_before_insertion(c, (Edge){u, v});
  return set_edge(c, u, v, 1);
}

static bool refuse(Failure *refusal, const char *cause) {
  refusal->status = STATUS_INVALID;
  snprintf(refusal->message, sizeof refusal->message, "%s", cause);
  return false;
}

static bool may_insert(const Coordinator *c, const dyndist_op *op, Failure *refusal) {
  if (c->regime == &emulator_regime)
    return refuse(refusal, "the emulator algorithms take no insertions; use --algorithm "
                           "deterministic, randomized, phased or exact");
  if (!names_is_valid(&c->names, op->u) || !names_is_valid(&c->names, op->v))
    return refuse(refusal, "a node must be below 2^63, or come from dyndist_node_named()");
  if (names_count(&c->names) + 2 > MAX_NODES)
    return refuse(refusal, "the graph has reached the limit of 2,000,000,000 nodes");
  return true;
}

static bool find_node(const Coordinator *c, dyndist_node name, Node *node, Failure *refusal) {
  *node = names_find(&c->names, name);
  if (*node != NO_NODE || c->options.lenient) return true;
  refusal->status = STATUS_INVALID;
  names_describe_unknown(&c->names, name, refusal->message, sizeof refusal->message);
  return false;
}

/* Returns false if it refuses the operation, having changed nothing. */
static bool feed_op(Coordinator *c, const dyndist_op *op, bool *idle, Failure *refusal) {
  Node u, v;
  switch (op->kind) {
  case DYNDIST_DISTANCE:
  case DYNDIST_PATH:
  case DYNDIST_DELETE:
    if (!find_node(c, op->u, &u, refusal) || !find_node(c, op->v, &v, refusal)) return false;
    if (op->kind == DYNDIST_DELETE)
      *idle = !delete_edge(c, u, v);
    else
      add_query(c, u, v, op->kind == DYNDIST_PATH);
    return true;
  case DYNDIST_ISOLATE:
    if (!find_node(c, op->u, &u, refusal)) return false;
    isolate(c, u);
    return true;
  case DYNDIST_INSERT:
    if (!may_insert(c, op, refusal)) return false;
    *idle = !insert_edge(c, op);
    return true;
  }
  return refuse(refusal, "unknown kind of operation");
}

void feed_ops(Coordinator *c, const dyndist_op *ops, size_t count, dyndist_results *results,
              Failure *refusal) {
  enum { AHEAD = 16 };
  *results = (dyndist_results){0};
  c->answers.count = c->paths.count = 0;
  for (; results->done < count; results->done++) {
    const dyndist_op *later = &ops[MIN(results->done + AHEAD, count - 1)];
    names_prefetch(&c->names, later->u);
    names_prefetch(&c->names, later->v);
    bool idle = false;
    if (!feed_op(c, &ops[results->done], &idle, refusal)) break;
    const dyndist_op_kind kind = ops[results->done].kind;
    c->edge_changes += !idle && (kind == DYNDIST_DELETE || kind == DYNDIST_INSERT);
    if (idle && !results->idle_count++) results->first_idle = results->done;
  }
  /* Lazy trees need not hear of updates until a query comes. */
  if (c->queries.count || c->options.eager) window_run(c);
  results->answer_count = c->answers.count;
  results->answers = c->answers.at;
  results->paths = c->paths.at;
}

void feed_begin_replay(Coordinator *c) {
  c->replaying = true;
  if (c->regime == &eager_regime) c->regime->restart(c); /* to drop the trees already built */
}

void feed_end_replay(Coordinator *c) {
  c->replaying = false;
  c->plan = c->resumed_plan;
}
