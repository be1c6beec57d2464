#include "engine/graph/timeline.h"

enum { CHANGES_AHEAD = 8, FARTHEST_AHEAD = 2 * CHANGES_AHEAD };

Timeline timeline_create(Graph graph, uint32_t threads) {
  Timeline timeline = {.whole.graph = graph, .threads = threads};
  timeline.views = NEW(ThreadView, threads);
  RESERVE(timeline.update_log, 0);
  return timeline;
}

/* A slot lasts while it has a weight in some direction. */
static void weigh_slot(Graph *graph, Node tail, uint32_t slot, Node head, Direction direction,
                       Weight weight) {
  const Neighbours list = graph_list(graph, tail);
  if (slot == list.degree || list.heads[slot] != head) graph_insert_arc(graph, tail, slot, head);
  graph_weights_toward(graph, tail, direction)[slot] = weight;
  if (weight == NO_WEIGHT &&
      graph_weights_toward(graph, tail, opposite(direction))[slot] == NO_WEIGHT)
    graph_remove_arc(graph, tail, slot);
}

static inline void apply_at(Graph *graph, Node tail, uint32_t slot, Node head, Direction direction,
                            Weight to) {
  if (slot == NO_SLOT) return;
  assert(to != NO_WEIGHT || graph_neighbours(graph, tail)[slot] == head);
  if (graph->weighted)
    weigh_slot(graph, tail, slot, head, direction, to);
  else if (to == NO_WEIGHT)
    graph_remove_arc(graph, tail, slot);
  else
    graph_insert_arc(graph, tail, slot, head);
}

static inline void apply(Graph *graph, const Change *change, Weight from, Weight to) {
  apply_at(graph, change->u, change->u_slot, change->v, OUTWARD, to);
  apply_at(graph, change->v, change->v_slot, change->u, INWARD, to);
  graph->edge_count = graph->edge_count + (from == NO_WEIGHT) - (to == NO_WEIGHT);
}

static void ready_view(const Timeline *timeline, ThreadView *own) {
  graph_assign(&own->patch, &timeline->patch);
  own->view = timeline->whole;
  own->view.graph.patch = &own->patch;
  own->is_ready = true;
}

__attribute__((always_inline)) static inline void
fetch_ahead(const Graph *graph, const Change *change, ptrdiff_t step) {
  const GraphLists lists = graph_lists(graph);
  const Change *near = change + step, *far = near + step;
  __builtin_prefetch(&lists.adjacency[far->u]);
  __builtin_prefetch(&lists.adjacency[far->v]);
  __builtin_prefetch(&graph->block_counts.at[near->u]);
  __builtin_prefetch(&graph->block_counts.at[near->v]);
  __builtin_prefetch(lists_likely(lists, near->u));
  __builtin_prefetch(lists_likely(lists, near->v));
}

const Graph *timeline_seek(Timeline *timeline, uint32_t thread, Time time) {
  assert(timeline->oldest <= time && time <= timeline_now(timeline));
  if (timeline->is_shared && !timeline->views[thread].is_ready)
    ready_view(timeline, &timeline->views[thread]);
  View *view = timeline_view(timeline, thread);
  for (; view->time < time; view->time++) {
    const Change *change = timeline_change(timeline, view->time);
    if (time - view->time > FARTHEST_AHEAD) fetch_ahead(&view->graph, change, CHANGES_AHEAD);
    apply(&view->graph, change, change->before, change->after);
  }
  for (; view->time > time; view->time--) {
    const Change *change = timeline_change(timeline, view->time - 1);
    if (view->time - time > FARTHEST_AHEAD) fetch_ahead(&view->graph, change, -CHANGES_AHEAD);
    apply(&view->graph, change, change->after, change->before);
  }
  return &view->graph;
}

/* Until the patch is made, a changed node's degree tells where it is listed. In a directed graph,
 * the slot of an inserted arc may have been there already. */
static void undo_at(Timeline *timeline, Node node, const Change *change) {
  Graph *graph = &timeline->whole.graph;
  const Adjacency adjacency = graph->adjacency.at[node];
  if (adjacency.degree < PATCHED) {
    const size_t index =
        PUSH(timeline->patched, (PatchedNode){node, adjacency, adjacency.degree, adjacency.degree});
    graph->adjacency.at[node].degree = PATCHED + (uint32_t)index;
  }
  PatchedNode *patched = &timeline->patched.at[graph->adjacency.at[node].degree - PATCHED];
  patched->degree = MIN(patched->degree + change_deletes(change), graph->node_count) -
                    (change_inserts(change) && !graph->directed);
  patched->most = MAX(patched->most, patched->degree);
}

static void share(Timeline *timeline, Time from) {
  Graph *graph = (Graph *)timeline_present(timeline);
  graph_assign(&timeline->patch,
               &(Graph){.weighted = graph->weighted, .directed = graph->directed});
  for (Time time = timeline_now(timeline); time > from; time--) {
    const Change *change = timeline_change(timeline, time - 1);
    undo_at(timeline, change->u, change);
    undo_at(timeline, change->v, change);
  }
  for (size_t i = 0; i < timeline->patched.count; i++) {
    const PatchedNode *patched = &timeline->patched.at[i];
    graph->adjacency.at[patched->node] = patched->adjacency;
    graph_patch_node(graph, patched->node, patched->most, &timeline->patch);
  }
  for (uint32_t thread = 0; thread < timeline->threads; thread++)
    timeline->views[thread].is_ready = false;
  timeline->is_shared = true;
}

void timeline_parallel_for(Timeline *timeline, Time from, uint32_t threads, size_t count,
                           ParallelTask task, void *context) {
  if (threads > 1 && count > 1) share(timeline, from);
  parallel_for(threads, count, task, context);
  for (size_t i = 0; i < timeline->patched.count; i++)
    timeline->whole.graph.adjacency.at[timeline->patched.at[i].node] =
        timeline->patched.at[i].adjacency;
  timeline->patched.count = 0;
  timeline->is_shared = false;
}

uint64_t timeline_edge_count(const Timeline *timeline) {
  const View *view = &timeline->whole;
  uint64_t count = view->graph.edge_count;
  for (Time time = view->time; time < timeline_now(timeline); time++) {
    const Change *change = timeline_change(timeline, time);
    count = count + change_inserts(change) - change_deletes(change);
  }
  return count;
}

void timeline_grow(Timeline *timeline, Node node_count) {
  if (timeline->threads) graph_grow(&timeline->whole.graph, node_count);
}

static bool is_indexed(const Timeline *timeline, Node node) {
  return table_get(&timeline->hub_slots, pair_key(node, node)) != TABLE_ABSENT;
}

/* The slot of `head` among the neighbours of `tail`, or the degree if it is not one. */
static uint32_t find_slot(Timeline *timeline, const Graph *graph, Node tail, Node head) {
  const Node *heads = graph_neighbours(graph, tail);
  const uint32_t degree = graph_degree(graph, tail);
  if (degree <= HUB_DEGREE) {
    uint32_t slot = 0;
    while (slot < degree && heads[slot] != head) slot++;
    return slot;
  }
  if (!is_indexed(timeline, tail)) {
    for (uint32_t slot = 0; slot < degree; slot++)
      table_put(&timeline->hub_slots, pair_key(tail, heads[slot]), slot);
    table_put(&timeline->hub_slots, pair_key(tail, tail), 0);
  }
  const uint32_t slot = table_get(&timeline->hub_slots, pair_key(tail, head));
  return MIN(slot, degree);
}

/* Follows a change at `slot` of `tail` that has just been applied. */
static void update_index(Timeline *timeline, const Graph *graph, Node tail, Node head,
                         uint32_t slot) {
  if (!is_indexed(timeline, tail)) return;
  table_remove(&timeline->hub_slots, pair_key(tail, head));
  if (slot < graph_degree(graph, tail))
    table_put(&timeline->hub_slots, pair_key(tail, graph_neighbours(graph, tail)[slot]), slot);
}

static Weight weight_at(const Graph *graph, Node node, uint32_t slot) {
  return slot < graph_degree(graph, node) ? graph_weight(graph, node, slot) : NO_WEIGHT;
}

Weight timeline_weight(Timeline *timeline, Node u, Node v) {
  const Graph *graph = timeline_present(timeline);
  return u == v ? NO_WEIGHT : weight_at(graph, u, find_slot(timeline, graph, u, v));
}

bool timeline_set(Timeline *timeline, Node u, Node v, Weight weight) {
  if (u == v) return false;
  const Graph *graph = timeline_present(timeline);
  Change change = {.u = u, .v = v, .u_slot = find_slot(timeline, graph, u, v), .after = weight};
  change.before = weight_at(graph, u, change.u_slot);
  if (change.before == weight) return false;
  change.v_slot = change.u_slot < graph_degree(graph, u) ? find_slot(timeline, graph, v, u)
                                                         : graph_degree(graph, v);
  PUSH(timeline->update_log, change);
  timeline_present(timeline);
  update_index(timeline, graph, u, v, change.u_slot);
  update_index(timeline, graph, v, u, change.v_slot);
  return true;
}

void timeline_forget(Timeline *timeline, Time time) {
  const uint64_t history = LEAST_HISTORY + timeline->whole.graph.edge_count / 8;
  if (time - timeline->oldest < 2 * history) return;
  if (timeline->whole.time < time) timeline_seek(timeline, 0, time);
  const size_t forgotten = time - history - timeline->oldest;
  timeline->update_log.count -= forgotten;
  timeline->oldest += forgotten;
  memmove(timeline->update_log.at, timeline->update_log.at + forgotten,
          timeline->update_log.count * sizeof(Change));
}
