#include "comm/coordinator/updates.h"

#include "comm/coordinator/answering.h"

/* They bound a window's memory. No answer depends on them. */
enum { WINDOW_UPDATES = 1 << 16, NODES_PER_UPDATE = 8 };

void updates_make_room(Feed *feed) {
  const Stage *stage = feed->stage;
  const Window *window = &stage->window;
  const Time since =
      window->packed.count ? window->starts[TIMELINE_GRAPH] : stage->scales.sent[TIMELINE_GRAPH];
  const uint64_t most = window->packed.count
                            ? MAX(WINDOW_UPDATES, stage_node_count(stage) / NODES_PER_UPDATE)
                            : WINDOW_UPDATES;
  if (timeline_now(feed_timeline(feed)) - since >= most ||
      (feed->method->is_eager && window->queries.count))
    feed_pass_window(feed);
}

static void announce(Feed *feed, Update update) {
  if (feed->method->interrupts(feed->state, update)) feed_run_window(feed);
  feed->method->before_update(feed->state, update);
}

static bool change_edge(Feed *feed, Node u, Node v, Weight weight) {
  Timeline *graph = feed_timeline(feed);
  if (!timeline_set(graph, u, v, weight)) return false;
  Stage *stage = feed->stage;
  if (feed->method->after_change &&
      feed->method->after_change(feed->state, timeline_change(graph, timeline_now(graph) - 1))) {
    feed_run_window(feed);
    feed->method->react(feed->state);
  }
  if (feed->method->plans && !stage->replaying) {
    outlook_note_update(&stage->outlook);
    stage->revision_due = outlook_epoch_end(&stage->outlook);
  }
  return true;
}

static bool update_edge(Feed *feed, Node u, Node v, Weight weight) {
  if (feed->method->before_update && timeline_weight(feed_timeline(feed), u, v) != weight)
    announce(feed, (Update){u, v, weight != NO_WEIGHT});
  return change_edge(feed, u, v, weight);
}

static void move_to_graph(Feed *feed, Node u, Node v) {
  if (!fringe_has_edge(&feed->fringe, u, v)) return;
  const Weight weight = fringe_weight(&feed->fringe, u, v);
  fringe_set(&feed->fringe, u, v, NO_WEIGHT);
  update_edge(feed, u, v, weight);
}

/* A new edge may put a hanging node on a cycle, so it and its ancestors rejoin the graph. */
static void leave_fringe(Feed *feed, Node node) {
  for (Node parent; (parent = fringe_parent(&feed->fringe, node)) != NO_NODE; node = parent) {
    move_to_graph(feed, node, parent);
    move_to_graph(feed, parent, node);
  }
}

Weight updates_weight(Feed *feed, Node u, Node v) {
  if (u == NO_NODE || v == NO_NODE) return NO_WEIGHT;
  return fringe_has_edge(&feed->fringe, u, v) ? fringe_weight(&feed->fringe, u, v)
                                              : timeline_weight(feed_timeline(feed), u, v);
}

static bool set_hanging(Fringe *fringe, Node u, Node v, Weight weight) {
  if (fringe_weight(fringe, u, v) == weight) return false;
  fringe_set(fringe, u, v, weight);
  return true;
}

static void note_in_book(Feed *feed, Node u, Node v, Weight weight) {
  if (feed->stage->options.weighted)
    weight_book_note(&feed->book, u, v, updates_weight(feed, u, v), weight);
}

bool updates_set(Feed *feed, Node u, Node v, Weight weight) {
  if (u == v || u == NO_NODE || v == NO_NODE) return false;
  note_in_book(feed, u, v, weight);
  if (fringe_has_edge(&feed->fringe, u, v)) return set_hanging(&feed->fringe, u, v, weight);
  if (weight != NO_WEIGHT) {
    leave_fringe(feed, u);
    leave_fringe(feed, v);
  }
  return update_edge(feed, u, v, weight);
}

/* The method has heard of it already. */
static void cut_arc(Feed *feed, Node u, Node v) {
  note_in_book(feed, u, v, NO_WEIGHT);
  feed->edge_changes += fringe_has_edge(&feed->fringe, u, v)
                            ? set_hanging(&feed->fringe, u, v, NO_WEIGHT)
                            : change_edge(feed, u, v, NO_WEIGHT);
}

static void cut_both_ways(Feed *feed, Node u, Node v) {
  cut_arc(feed, u, v);
  if (feed->stage->options.directed) cut_arc(feed, v, u);
}

void updates_isolate(Feed *feed, Node node) {
  if (node == NO_NODE) return;
  for (Node other; (other = fringe_any_neighbour(&feed->fringe, node)) != NO_NODE;)
    cut_both_ways(feed, node, other);
  if (!graph_degree(stage_graph(feed->stage), node)) return;
  updates_make_room(feed);
  if (feed->method->before_update) announce(feed, (Update){node, node, false});
  for (Neighbours list; (list = graph_list(stage_graph(feed->stage), node)).degree;)
    cut_both_ways(feed, node, list.heads[list.degree - 1]);
}
