#include "comm/coordinator/delivery.h"

static void hand_over(Delivery *delivery) {
  if (!delivery->receiver || !delivery->answers.count) return;
  const Activity before = stopwatch_switch(delivery->watch, ACTIVITY_CALLER);
  const bool goes_on = delivery->receiver(delivery->context, delivery->answers.at,
                                          delivery->answers.count, delivery->paths.at);
  stopwatch_switch(delivery->watch, before);
  if (!goes_on) fail(STATUS_RESOURCES, "the receiver could not take the answers");
  delivery->answers.count = delivery->paths.count = 0;
}

/* Returns its edges. */
static size_t add_path(Delivery *delivery, Window *window, const Names *names, const Query *query) {
  const Nodes *path = &delivery->path;
  window_take_path(window, query, names_count(names), &delivery->path);
  dyndist_node *named = RESERVE(delivery->paths, delivery->paths.count + path->count);
  for (size_t i = 0; i < path->count; i++)
    named[delivery->paths.count + i] = names_name(names, path->at[i]);
  delivery->paths.count += path->count;
  delivery->path_nodes += path->count;
  if (delivery->ends_paths) PUSH(delivery->paths, DYNDIST_NO_NODE);
  return path->count - 1;
}

static void deliver_portion(Delivery *delivery, Window *window, const Names *names, size_t first,
                            size_t end) {
  RESERVE(delivery->answers, delivery->answers.count + end - first);
  for (size_t i = first; i < end; i++) {
    const Query *query = &window->queries.at[i];
    delivery->unproven += query_is_unproven(query);
    const Weight distance = window_distance(window, i);
    int64_t *answer = &delivery->answers.at[delivery->answers.count++];
    *answer = distance == NO_WEIGHT ? DYNDIST_NO_PATH : (int64_t)distance;
    if (query->walk == NO_WALK || distance == NO_WEIGHT) continue;
    /* The path of an approximate answer may be shorter than its bound. */
    const size_t edges = add_path(delivery, window, names, query);
    if (!window->gauge) *answer = (int64_t)edges;
    if (delivery->paths.count >= PORTION_NODES) hand_over(delivery);
  }
  hand_over(delivery);
}

_Static_assert(NO_WEIGHT == (Weight)DYNDIST_NO_PATH, "a distance has the bits of its answer");

void deliver_distances(Delivery *delivery, const Weight *distances, size_t count) {
  APPEND(delivery->answers, distances, count);
  hand_over(delivery);
}

void deliver(Delivery *delivery, Window *window, const Names *names, size_t first, size_t end) {
  for (; first < end; first += PORTION_ANSWERS)
    deliver_portion(delivery, window, names, first, MIN(first + PORTION_ANSWERS, end));
}
