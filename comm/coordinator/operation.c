#include "comm/coordinator/operation.h"

#include "comm/coordinator/answering.h"
#include "comm/coordinator/updates.h"

#include <stdio.h>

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

bool operation_feed(Feed *feed, const dyndist_op *op, Edge ends, Weight weight, bool *idle,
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
