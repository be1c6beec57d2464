#include "comm/feed/updates.h"

void updates_make_room(Updates *updates) {
  Answering *a = updates->answering;
  const Window *window = &a->stage->window;
  const Time since = window->count ? window->segments.at->times[TIMELINE_GRAPH]
                                   : a->stage->scales.reached[TIMELINE_GRAPH];
  if (timeline_now(updates_timeline(updates)) - since >= window->most_changes ||
      (a->method->is_eager && window->count))
    answering_run_window(a);
}

static void announce(Updates *updates, Update update) {
  Answering *a = updates->answering;
  if (a->method->interrupts(a->state, update)) answering_run_window(a);
  a->method->before_update(a->state, update);
}

static bool change_edge(Updates *updates, Node u, Node v, Weight weight) {
  Answering *a = updates->answering;
  Timeline *graph = updates_timeline(updates);
  if (!timeline_set(graph, u, v, weight)) return false;
  if (a->method->after_change &&
      a->method->after_change(a->state, timeline_change(graph, timeline_now(graph) - 1))) {
    answering_run_window(a);
    a->method->react(a->state);
  }
  return true;
}

static bool update_edge(Updates *updates, Node u, Node v, Weight weight) {
  if (updates->answering->method->before_update &&
      timeline_weight(updates_timeline(updates), u, v) != weight)
    announce(updates, (Update){u, v, weight != NO_WEIGHT});
  return change_edge(updates, u, v, weight);
}

static void move_to_graph(Updates *updates, Node u, Node v) {
  if (!pendants_has_edge(&updates->pendants, u, v)) return;
  const Weight weight = pendants_weight(&updates->pendants, u, v);
  pendants_set(&updates->pendants, u, v, NO_WEIGHT);
  update_edge(updates, u, v, weight);
}

/* A new edge may put a hanging node on a cycle, so it and its ancestors rejoin the graph. */
static void leave_pendants(Updates *updates, Node node) {
  for (Node parent; (parent = pendants_parent(&updates->pendants, node)) != NO_NODE;
       node = parent) {
    move_to_graph(updates, node, parent);
    move_to_graph(updates, parent, node);
  }
}

Weight updates_weight(Updates *updates, Node u, Node v) {
  return pendants_has_edge(&updates->pendants, u, v)
             ? pendants_weight(&updates->pendants, u, v)
             : timeline_weight(updates_timeline(updates), u, v);
}

static bool set_hanging(Pendants *pendants, Node u, Node v, Weight weight) {
  if (pendants_weight(pendants, u, v) == weight) return false;
  pendants_set(pendants, u, v, weight);
  return true;
}

bool updates_set(Updates *updates, Node u, Node v, Weight weight) {
  if (pendants_has_edge(&updates->pendants, u, v))
    return set_hanging(&updates->pendants, u, v, weight);
  if (weight != NO_WEIGHT) {
    leave_pendants(updates, u);
    leave_pendants(updates, v);
  }
  return update_edge(updates, u, v, weight);
}

void updates_list_neighbours(Updates *updates, Node node, Nodes *neighbours) {
  const Neighbours list = graph_list(stage_graph(updates->answering->stage), node);
  APPEND(*neighbours, list.heads, list.degree);
  pendants_list_neighbours(&updates->pendants, node, neighbours);
}

/* The method has heard of it already. */
static bool cut_arc(Updates *updates, Node u, Node v) {
  return pendants_has_edge(&updates->pendants, u, v)
             ? set_hanging(&updates->pendants, u, v, NO_WEIGHT)
             : change_edge(updates, u, v, NO_WEIGHT);
}

static uint64_t cut_both_ways(Updates *updates, Node u, Node v) {
  const uint64_t count = cut_arc(updates, u, v);
  return count + (updates_timeline(updates)->whole.graph.directed && cut_arc(updates, v, u));
}

uint64_t updates_isolate(Updates *updates, Node node) {
  uint64_t count = 0;
  Nodes *hanging = &updates->neighbours;
  hanging->count = 0;
  pendants_list_neighbours(&updates->pendants, node, hanging);
  for (size_t i = 0; i < hanging->count; i++) count += cut_both_ways(updates, node, hanging->at[i]);
  if (!graph_degree(stage_graph(updates->answering->stage), node)) return count;
  updates_make_room(updates);
  if (updates->answering->method->before_update) announce(updates, (Update){node, node, false});
  for (Neighbours list; (list = graph_list(stage_graph(updates->answering->stage), node)).degree;)
    count += cut_both_ways(updates, node, list.heads[list.degree - 1]);
  return count;
}

static void scale_all(Weight *weights, size_t count, Weight factor) {
  for (size_t i = 0; i < count; i++) weights[i] *= weights[i] == NO_WEIGHT ? 1 : factor;
}

/* The trees hear of it as of any change of weights. */
void updates_scale(Updates *updates, Weight factor) {
  Stage *stage = updates->answering->stage;
  for (Node node = 0; node < stage_node_count(stage); node++) {
    updates_make_room(updates);
    const Graph *graph = stage_graph(stage);
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      const Node head = graph_neighbours(graph, node)[slot];
      const Weight weight = graph_weight(graph, node, slot);
      if (weight != NO_WEIGHT && (graph->directed || node < head))
        timeline_set(updates_timeline(updates), node, head, weight * factor);
    }
  }
  for (Direction way = 0; way < DIRECTIONS; way++)
    scale_all(updates->pendants.weights[way].at, updates->pendants.weights[way].count, factor);
}
