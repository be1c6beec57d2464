#include "comm/feed/operation.h"

#include <stdio.h>

static bool refuse(Failure *refusal, const char *cause) {
  refusal->status = STATUS_INVALID;
  snprintf(refusal->message, sizeof refusal->message, "%s", cause);
  return false;
}

static bool may_insert(const Network *network, Failure *refusal) {
  return !network->updates.answering->method->only_deletes ||
         refuse(refusal, "the emulator algorithms take no insertions; use --algorithm "
                         "auto, exact, deterministic, randomized or phased");
}

static bool may_add_nodes(const Network *network, const dyndist_op *op, Failure *refusal) {
  if (!names_is_valid(&network->names, op->u) || !names_is_valid(&network->names, op->v))
    return refuse(refusal, "a node must be below 2^63, or come from dyndist_node_named()");
  if (names_count(&network->names) + 2 > MAX_NODES)
    return refuse(refusal, "the graph has reached the limit of 2,000,000,000 nodes");
  return true;
}

/* A node that was not found ahead of time may be new since. */
static bool find_node(const Network *network, dyndist_node name, Node *node, Failure *refusal) {
  if (*node == NO_NODE) *node = names_find(&network->names, name);
  if (*node != NO_NODE || network->updates.answering->stage->options.lenient) return true;
  refusal->status = STATUS_INVALID;
  names_describe_unknown(&network->names, name, refusal->message, sizeof refusal->message);
  return false;
}

static bool find_ends(const Network *network, const dyndist_op *op, Edge *ends, Failure *refusal) {
  return find_node(network, op->u, &ends->u, refusal) &&
         find_node(network, op->v, &ends->v, refusal);
}

static bool change_in_book(Network *network, EdgeChange change, bool *idle, Failure *refusal) {
  const char *fault = book_change(&network->book, change, idle);
  return !fault || refuse(refusal, fault);
}

static bool change_selected(Network *network, EdgeChange change, bool *idle, Failure *refusal) {
  if (!change_in_book(network, change, idle, refusal)) return false;
  network_follow_book(network, change.kind == CHANGE_CUT ? change.node : NO_NODE);
  return true;
}

/* An infinite weight closes the edges. */
static EdgeChange change_with(const Network *network, ChangeKind kind, Weight weight) {
  if (!network->book.weighted) return (EdgeChange){kind, 1, NO_NODE};
  return (EdgeChange){weight == DYNDIST_CLOSED ? CHANGE_CLOSE : kind, weight, NO_NODE};
}

static bool set_directly(Network *network, Edge ends, Weight weight, bool *idle) {
  *idle = !network_set(network, ends, weight);
  network->edge_changes += !*idle;
  return true;
}

static bool change_pair(Network *network, Edge ends, EdgeChange change, bool *idle,
                        Failure *refusal) {
  *idle = MAX(ends.u, ends.v) == NO_NODE || ends.u == ends.v;
  if (*idle) return true;
  if (book_is_needless(&network->book)) return set_directly(network, ends, NO_WEIGHT, idle);
  book_select_pair(&network->book, ends, network_weight(network, ends));
  return change_selected(network, change, idle, refusal);
}

static void add_nodes(Network *network, const dyndist_op *op) {
  updates_make_room(&network->updates);
  const Node before = names_count(&network->names);
  names_add(&network->names, op->u);
  names_add(&network->names, op->v);
  if (names_count(&network->names) == before) return;
  for (TimelineId id = 0; id < TIMELINES; id++)
    timeline_grow(stage_timeline(network->updates.answering->stage, id),
                  names_count(&network->names));
}

/* New nodes come only once the book has agreed, under the numbers that they will then get. */
static bool insert(Network *network, const dyndist_op *op, Weight weight, bool *idle,
                   Failure *refusal) {
  if (!may_insert(network, refusal) || !may_add_nodes(network, op, refusal)) return false;
  const Node next = names_count(&network->names), u = MIN(names_find(&network->names, op->u), next);
  const Edge ends = {u, MIN(names_find(&network->names, op->v), next + (u == next))};
  const EdgeChange change = change_with(network, CHANGE_INSERT, weight);
  *idle = op->u == op->v || change.kind == CHANGE_CLOSE;
  const bool uses_book = !*idle && !book_is_needless(&network->book);
  if (uses_book) book_select_pair(&network->book, ends, network_weight(network, ends));
  if (uses_book && !change_in_book(network, change, idle, refusal)) return false;
  add_nodes(network, op);
  if (uses_book) network_follow_book(network, NO_NODE);
  return uses_book || *idle || set_directly(network, ends, 1, idle);
}

static bool reweigh(Network *network, Edge ends, Weight weight, bool *idle, Failure *refusal) {
  if (!network->book.weighted)
    return refuse(refusal, "the graph has no weights to change; give --weighted or --weight");
  if (weight == DYNDIST_LAST_WEIGHT) return refuse(refusal, "a new weight is needed");
  return change_pair(network, ends, change_with(network, CHANGE_REWEIGH, weight), idle, refusal);
}

static bool change_by_id(Network *network, dyndist_id id, EdgeChange change, bool *idle,
                         Failure *refusal) {
  if (!network->has_ids)
    return refuse(refusal, "the edges have no ids; give --ids with a column or attribute, or row");
  if (!book_has_id(&network->book, id) && !network->updates.answering->stage->options.lenient) {
    refusal->status = STATUS_INVALID;
    names_describe_unknown_id(&network->names, id, refusal->message, sizeof refusal->message);
    return false;
  }
  book_select_id(&network->book, id);
  return change_selected(network, change, idle, refusal);
}

static bool change_node(Network *network, Node node, ChangeKind kind, bool *idle,
                        Failure *refusal) {
  *idle = node == NO_NODE;
  if (*idle) return true;
  if (kind == CHANGE_CUT)
    network_select_node(network, node);
  else
    book_select_node(&network->book, node);
  return change_selected(network, (EdgeChange){kind, NO_WEIGHT, node}, idle, refusal);
}

bool operation_apply(Network *network, const dyndist_op *op, Edge ends, Weight weight, bool *idle,
                     Failure *refusal) {
  const EdgeChange closing = {CHANGE_CLOSE, NO_WEIGHT, NO_NODE};
  switch (op->kind) {
  case DYNDIST_DISTANCE:
  case DYNDIST_PATH:
    if (!find_ends(network, op, &ends, refusal)) return false;
    network_ask(network, 0, &ends, 1, op->kind == DYNDIST_PATH);
    return true;
  case DYNDIST_DELETE:
    return find_ends(network, op, &ends, refusal) &&
           change_pair(network, ends, closing, idle, refusal);
  case DYNDIST_REWEIGH:
    return find_ends(network, op, &ends, refusal) && reweigh(network, ends, weight, idle, refusal);
  case DYNDIST_INSERT: return insert(network, op, weight, idle, refusal);
  case DYNDIST_ISOLATE:
    return find_node(network, op->u, &ends.u, refusal) &&
           change_node(network, ends.u, CHANGE_CUT, &(bool){false}, refusal);
  case DYNDIST_RESTORE:
    return may_insert(network, refusal) && find_node(network, op->u, &ends.u, refusal) &&
           change_node(network, ends.u, CHANGE_RESTORE, idle, refusal);
  case DYNDIST_CLOSE: return change_by_id(network, op->u, closing, idle, refusal);
  case DYNDIST_OPEN:
    return may_insert(network, refusal) &&
           change_by_id(network, op->u, change_with(network, CHANGE_OPEN, weight), idle, refusal);
  }
  return refuse(refusal, "unknown kind of operation");
}
