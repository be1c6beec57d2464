#include "comm/coordinator/operation.h"

#include "comm/coordinator/answering.h"
#include "comm/coordinator/network.h"
#include "comm/coordinator/updates.h"

#include <stdio.h>

static bool refuse(Failure *refusal, const char *cause) {
  refusal->status = STATUS_INVALID;
  snprintf(refusal->message, sizeof refusal->message, "%s", cause);
  return false;
}

static bool may_insert(const Feed *feed, Failure *refusal) {
  return !feed->method->only_deletes ||
         refuse(refusal, "the emulator algorithms take no insertions; use --algorithm "
                         "auto, exact, deterministic, randomized or phased");
}

static bool may_add_nodes(const Feed *feed, const dyndist_op *op, Failure *refusal) {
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

static bool find_ends(const Feed *feed, const dyndist_op *op, Edge *ends, Failure *refusal) {
  return find_node(feed, op->u, &ends->u, refusal) && find_node(feed, op->v, &ends->v, refusal);
}

static bool change_in_book(Feed *feed, EdgeChange change, bool *idle, Failure *refusal) {
  const char *fault = book_change(&feed->book, change, idle);
  return !fault || refuse(refusal, fault);
}

static bool change_selected(Feed *feed, EdgeChange change, bool *idle, Failure *refusal) {
  if (!change_in_book(feed, change, idle, refusal)) return false;
  network_follow_book(feed, change.kind == CHANGE_CUT ? change.node : NO_NODE);
  return true;
}

/* An infinite weight closes the edges. */
static EdgeChange change_with(const Feed *feed, ChangeKind kind, Weight weight) {
  if (!feed->book.weighted) return (EdgeChange){kind, 1, NO_NODE};
  return (EdgeChange){weight == DYNDIST_CLOSED ? CHANGE_CLOSE : kind, weight, NO_NODE};
}

static bool set_directly(Feed *feed, Edge ends, Weight weight, bool *idle) {
  *idle = !network_set(feed, ends, weight);
  feed->edge_changes += !*idle;
  return true;
}

static bool change_pair(Feed *feed, Edge ends, EdgeChange change, bool *idle, Failure *refusal) {
  *idle = MAX(ends.u, ends.v) == NO_NODE || ends.u == ends.v;
  if (*idle) return true;
  if (book_is_needless(&feed->book)) return set_directly(feed, ends, NO_WEIGHT, idle);
  book_select_pair(&feed->book, ends, network_weight(feed, ends));
  return change_selected(feed, change, idle, refusal);
}

static void add_nodes(Feed *feed, const dyndist_op *op) {
  updates_make_room(feed);
  names_add(&feed->names, op->u);
  names_add(&feed->names, op->v);
  for (TimelineId id = 0; id < TIMELINES; id++)
    timeline_grow(stage_timeline(feed->stage, id), names_count(&feed->names));
}

/* New nodes come only once the book has agreed, under the numbers that they will then get. */
static bool insert(Feed *feed, const dyndist_op *op, Weight weight, bool *idle, Failure *refusal) {
  if (!may_insert(feed, refusal) || !may_add_nodes(feed, op, refusal)) return false;
  const Node next = names_count(&feed->names), u = MIN(names_find(&feed->names, op->u), next);
  const Edge ends = {u, MIN(names_find(&feed->names, op->v), next + (u == next))};
  const EdgeChange change = change_with(feed, CHANGE_INSERT, weight);
  *idle = op->u == op->v || change.kind == CHANGE_CLOSE;
  const bool uses_book = !*idle && !book_is_needless(&feed->book);
  if (uses_book) book_select_pair(&feed->book, ends, network_weight(feed, ends));
  if (uses_book && !change_in_book(feed, change, idle, refusal)) return false;
  add_nodes(feed, op);
  if (uses_book) network_follow_book(feed, NO_NODE);
  return uses_book || *idle || set_directly(feed, ends, 1, idle);
}

static bool reweigh(Feed *feed, Edge ends, Weight weight, bool *idle, Failure *refusal) {
  if (!feed->book.weighted)
    return refuse(refusal, "the graph has no weights to change; give --weighted or --weight");
  if (weight == DYNDIST_LAST_WEIGHT) return refuse(refusal, "a new weight is needed");
  return change_pair(feed, ends, change_with(feed, CHANGE_REWEIGH, weight), idle, refusal);
}

static bool change_by_id(Feed *feed, dyndist_id id, EdgeChange change, bool *idle,
                         Failure *refusal) {
  if (!feed->has_ids)
    return refuse(refusal, "the edges have no ids; give --ids with a column or attribute, or row");
  if (!book_has_id(&feed->book, id) && !feed->stage->options.lenient) {
    refusal->status = STATUS_INVALID;
    names_describe_unknown_id(&feed->names, id, refusal->message, sizeof refusal->message);
    return false;
  }
  book_select_id(&feed->book, id);
  return change_selected(feed, change, idle, refusal);
}

static bool change_node(Feed *feed, Node node, ChangeKind kind, bool *idle, Failure *refusal) {
  *idle = node == NO_NODE;
  if (*idle) return true;
  if (kind == CHANGE_CUT)
    network_select_node(feed, node);
  else
    book_select_node(&feed->book, node);
  return change_selected(feed, (EdgeChange){kind, NO_WEIGHT, node}, idle, refusal);
}

bool operation_feed(Feed *feed, const dyndist_op *op, Edge ends, Weight weight, bool *idle,
                    Failure *refusal) {
  const EdgeChange closing = {CHANGE_CLOSE, NO_WEIGHT, NO_NODE};
  switch (op->kind) {
  case DYNDIST_DISTANCE:
  case DYNDIST_PATH:
    if (!find_ends(feed, op, &ends, refusal)) return false;
    feed_add_query(feed, ends.u, ends.u == ends.v ? ends.v : feed_arrival(feed, ends.v),
                   op->kind == DYNDIST_PATH);
    return true;
  case DYNDIST_DELETE:
    return find_ends(feed, op, &ends, refusal) && change_pair(feed, ends, closing, idle, refusal);
  case DYNDIST_REWEIGH:
    return find_ends(feed, op, &ends, refusal) && reweigh(feed, ends, weight, idle, refusal);
  case DYNDIST_INSERT: return insert(feed, op, weight, idle, refusal);
  case DYNDIST_ISOLATE:
    return find_node(feed, op->u, &ends.u, refusal) &&
           change_node(feed, ends.u, CHANGE_CUT, &(bool){false}, refusal);
  case DYNDIST_RESTORE:
    return may_insert(feed, refusal) && find_node(feed, op->u, &ends.u, refusal) &&
           change_node(feed, ends.u, CHANGE_RESTORE, idle, refusal);
  case DYNDIST_CLOSE: return change_by_id(feed, op->u, closing, idle, refusal);
  case DYNDIST_OPEN:
    return may_insert(feed, refusal) &&
           change_by_id(feed, op->u, change_with(feed, CHANGE_OPEN, weight), idle, refusal);
  }
  return refuse(refusal, "unknown kind of operation");
}
