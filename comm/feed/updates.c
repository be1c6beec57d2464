#include "comm/feed/updates.h"

#include "engine/core/piece.h"

void updates_make_room(Updates *updates) {
  Answering *a = updates->answering;
  const Window *window = &a->stage->window;
  const Time since = window->count ? window->segments.at->times[TIMELINE_GRAPH]
                                   : a->stage->scales.reached[TIMELINE_GRAPH];
  if (timeline_now(updates_timeline(updates)) - since >= window->most_changes ||
      (a->method->is_eager && window->count) || core_has_many_versions(updates_core(updates)))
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
    if (a->method->react) a->method->react(a->state);
  }
  return true;
}

static bool update_edge(Updates *updates, Node u, Node v, Weight weight) {
  if (updates->answering->method->before_update &&
      timeline_weight(updates_timeline(updates), u, v) != weight)
    announce(updates, (Update){u, v, weight != NO_WEIGHT});
  return change_edge(updates, u, v, weight);
}

static bool is_read(const Updates *updates) { return updates->answering->stage->window.count > 0; }

static void follow_core(Updates *updates) {
  Core *core = updates_core(updates);
  for (size_t i = 0; i < core->changes.count; i++) {
    const CoreChange change = core->changes.at[i];
    updates_make_room(updates);
    timeline_grow(updates_timeline(updates), MAX(change.ends.u, change.ends.v) + 1);
    update_edge(updates, change.ends.u, change.ends.v, change.weight);
  }
  core->changes.count = 0;
}

void updates_refresh(Updates *updates) {
  if (!updates_core(updates)->stale.count) return;
  core_refresh(updates_core(updates));
  follow_core(updates);
}

Weight updates_weight(Updates *updates, Node u, Node v) {
  return core_keeps_edge(updates_core(updates), u, v)
             ? core_weight(updates_core(updates), u, v)
             : timeline_weight(updates_timeline(updates), u, v);
}

typedef bool (*EdgeSetter)(Updates *updates, Node u, Node v, Weight weight);

/* An edge that is new to a piece may give it another exit, so the piece comes back into the core.
 */
static bool set_edge(Updates *updates, Node u, Node v, Weight weight, EdgeSetter set_in_graph) {
  Core *core = updates_core(updates);
  const Weight before = updates_weight(updates, u, v);
  if (before == weight) return false;
  updates->edge_count = updates->edge_count + (before == NO_WEIGHT) - (weight == NO_WEIGHT);
  if (before == NO_WEIGHT && !core_has_edge(core, u, v)) {
    core_restore(core, u, is_read(updates));
    core_restore(core, v, is_read(updates));
    follow_core(updates);
  }
  if (core_keeps_edge(core, u, v))
    core_set(core, u, v, weight, is_read(updates));
  else
    set_in_graph(updates, u, v, weight);
  return true;
}

bool updates_set(Updates *updates, Node u, Node v, Weight weight) {
  return set_edge(updates, u, v, weight, update_edge);
}

void updates_list_neighbours(Updates *updates, Node node, Nodes *neighbours) {
  const Core *core = updates_core(updates);
  const Neighbours list = core_piece_of(core, node) == NO_PIECE
                              ? graph_list(stage_graph(updates->answering->stage), node)
                              : (Neighbours){&node, 0};
  for (const Node *head = list.heads; head < list.heads + list.degree; head++)
    if (!core_keeps_edge(core, node, *head)) PUSH(*neighbours, *head);
  core_list_neighbours(core, node, neighbours);
}

/* The method hears of all deletions at once. */
uint64_t updates_isolate(Updates *updates, Node node) {
  Nodes *neighbours = &updates->neighbours;
  neighbours->count = 0;
  updates_list_neighbours(updates, node, neighbours);
  if (!neighbours->count) return 0;
  updates_make_room(updates);
  if (updates->answering->method->before_update) announce(updates, (Update){node, node, false});
  const uint64_t before = updates->edge_count;
  for (size_t i = neighbours->count; i-- > 0;) {
    set_edge(updates, node, neighbours->at[i], NO_WEIGHT, change_edge);
    if (updates_core(updates)->directed)
      set_edge(updates, neighbours->at[i], node, NO_WEIGHT, change_edge);
  }
  return before - updates->edge_count;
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
  core_scale(updates_core(updates), factor);
}

void updates_visit_arcs(const Updates *updates, ArcVisitor visit, void *context) {
  const Graph *graph = stage_graph(updates->answering->stage);
  const Core *core = updates_core(updates);
  for (Node node = 0; node < graph->node_count; node++) {
    const Neighbours list = graph_list(graph, node);
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      const Edge arc = {node, list.heads[slot]};
      const Weight weight = graph_weight(graph, node, slot);
      if ((graph->directed || arc.u < arc.v) && weight != NO_WEIGHT &&
          !core_keeps_edge(core, arc.u, arc.v))
        visit(context, arc, weight);
    }
  }
  for (const Piece *piece = core->pieces.at; piece < core->pieces.at + core->pieces.count; piece++)
    for (size_t edge = 0; edge < piece->edge_count; edge++) {
      const Node u = piece_node(piece, piece_edges(core, piece)[edge].u),
                 v = piece_node(piece, piece_edges(core, piece)[edge].v);
      for (Direction way = 0; way <= graph->directed; way++) {
        const Weight weight = *piece_weight(core, piece, edge, way);
        if (weight != NO_WEIGHT) visit(context, way ? (Edge){v, u} : (Edge){u, v}, weight);
      }
    }
}
