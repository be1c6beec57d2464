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
    workload_note_update(&stage->workload);
    stage->revision_due = workload_epoch_end(&stage->workload);
  }
  return true;
}

static bool update_edge(Feed *feed, Node u, Node v, Weight weight) {
  if (feed->method->before_update && timeline_weight(feed_timeline(feed), u, v) != weight)
    announce(feed, (Update){u, v, weight != NO_WEIGHT});
  return change_edge(feed, u, v, weight);
}

static void move_to_graph(Feed *feed, Node u, Node v) {
  if (!pendants_has_edge(&feed->pendants, u, v)) return;
  const Weight weight = pendants_weight(&feed->pendants, u, v);
  pendants_set(&feed->pendants, u, v, NO_WEIGHT);
  update_edge(feed, u, v, weight);
}

/* A new edge may put a hanging node on a cycle, so it and its ancestors rejoin the graph. */
static void leave_pendants(Feed *feed, Node node) {
  for (Node parent; (parent = pendants_parent(&feed->pendants, node)) != NO_NODE; node = parent) {
    move_to_graph(feed, node, parent);
    move_to_graph(feed, parent, node);
  }
}

Weight updates_weight(Feed *feed, Node u, Node v) {
  return pendants_has_edge(&feed->pendants, u, v) ? pendants_weight(&feed->pendants, u, v)
                                                  : timeline_weight(feed_timeline(feed), u, v);
}

static bool set_hanging(Pendants *pendants, Node u, Node v, Weight weight) {
  if (pendants_weight(pendants, u, v) == weight) return false;
  pendants_set(pendants, u, v, weight);
  return true;
}

bool updates_set(Feed *feed, Node u, Node v, Weight weight) {
  if (pendants_has_edge(&feed->pendants, u, v)) return set_hanging(&feed->pendants, u, v, weight);
  if (weight != NO_WEIGHT) {
    leave_pendants(feed, u);
    leave_pendants(feed, v);
  }
  return update_edge(feed, u, v, weight);
}

void updates_list_neighbours(Feed *feed, Node node, Nodes *neighbours) {
  const Neighbours list = graph_list(stage_graph(feed->stage), node);
  APPEND(*neighbours, list.heads, list.degree);
  pendants_list_neighbours(&feed->pendants, node, neighbours);
}

/* The method has heard of it already. */
static bool cut_arc(Feed *feed, Node u, Node v) {
  return pendants_has_edge(&feed->pendants, u, v) ? set_hanging(&feed->pendants, u, v, NO_WEIGHT)
                                                  : change_edge(feed, u, v, NO_WEIGHT);
}

static uint64_t cut_both_ways(Feed *feed, Node u, Node v) {
  const uint64_t count = cut_arc(feed, u, v);
  return count + (feed->book.directed && cut_arc(feed, v, u));
}

uint64_t updates_isolate(Feed *feed, Node node) {
  uint64_t count = 0;
  Nodes *hanging = &feed->neighbours;
  hanging->count = 0;
  pendants_list_neighbours(&feed->pendants, node, hanging);
  for (size_t i = 0; i < hanging->count; i++) count += cut_both_ways(feed, node, hanging->at[i]);
  if (!graph_degree(stage_graph(feed->stage), node)) return count;
  updates_make_room(feed);
  if (feed->method->before_update) announce(feed, (Update){node, node, false});
  for (Neighbours list; (list = graph_list(stage_graph(feed->stage), node)).degree;)
    count += cut_both_ways(feed, node, list.heads[list.degree - 1]);
  return count;
}

static void scale_all(Weight *weights, size_t count, Weight factor) {
  for (size_t i = 0; i < count; i++) weights[i] *= weights[i] == NO_WEIGHT ? 1 : factor;
}

/* The shards hear of it as of any change of weights. A replay has the saved profile already, which
 * is in the last unit. */
void updates_scale(Feed *feed, Weight factor) {
  Stage *stage = feed->stage;
  for (Node node = 0; node < stage_node_count(stage); node++) {
    updates_make_room(feed);
    const Graph *graph = stage_graph(stage);
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      const Node head = graph_neighbours(graph, node)[slot];
      const Weight weight = graph_weight(graph, node, slot);
      if (weight != NO_WEIGHT && (graph->directed || node < head))
        timeline_set(feed_timeline(feed), node, head, weight * factor);
    }
  }
  for (Direction way = 0; way < DIRECTIONS; way++)
    scale_all(feed->pendants.weights[way].at, feed->pendants.weights[way].count, factor);
  if (!stage->replaying) scale_all(stage->workload.profile.ball_weights, BINS, factor);
}
