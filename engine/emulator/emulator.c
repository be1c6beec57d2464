#include "engine/emulator/emulator.h"

#include "engine/base/random.h"

#include <math.h>

/* Covers draw from the stream of their radius, which is never 0. */
enum { SOURCE_STREAM = 0 };

void emulator_init(Emulator *emulator, Node node_count, uint64_t seed) {
  *emulator = (Emulator){.is_source = NEW(bool, node_count),
                         .is_light = NEW(bool, node_count),
                         .sources_near = NEW(uint32_t, node_count),
                         .light_degree = (uint32_t)sqrt(node_count)};
  for (Node node = 0; node < node_count; node++) {
    emulator->is_source[node] =
        random_fraction(seed, SOURCE_STREAM, node) * emulator->light_degree < 1;
    if (emulator->is_source[node]) PUSH(emulator->sources, node);
  }
}

/* Events arrive in an order that depends on the layout; the order of H's changes must not. */
static int by_time_and_edge(const void *a, const void *b) {
  const LevelEvent *left = a, *right = b;
  if (left->time != right->time) return ORDER(left->time, right->time);
  return ORDER(pair_key(left->source, left->node), pair_key(right->source, right->node));
}

/* A source's edges are in H already, as edges of its tree. */
static uint64_t lighten(Emulator *emulator, const Graph *graph, Timeline *h, Node node) {
  const uint32_t degree = graph_degree(graph, node);
  if (emulator->is_light[node] || emulator->is_source[node]) return 0;
  if (degree > emulator->light_degree && emulator->sources_near[node]) return 0;
  emulator->is_light[node] = true;
  uint64_t inserted = 0;
  for (uint32_t slot = 0; slot < degree; slot++) {
    const Node head = graph_neighbours(graph, node)[slot];
    if (!emulator->is_source[head]) inserted += timeline_set(h, node, head, 1);
  }
  return inserted;
}

static const LevelEvent *apply_levels(Timeline *h, const LevelEvent *event, const LevelEvent *end,
                                      Time time) {
  for (; event < end && event->time == time; event++)
    timeline_set(h, event->source, event->node,
                 event->level == NO_LEVEL ? NO_WEIGHT : event->level);
  return event;
}

static void note_size(Emulator *emulator, Timeline *h) {
  const uint64_t edges = timeline_present(h)->edge_count;
  emulator->most_edges = MAX(emulator->most_edges, edges);
}

void emulator_start(Emulator *emulator, Timeline *g, Timeline *h, LevelEvents *events) {
  const Graph *graph = timeline_present(g);
  emulator->time = timeline_now(g);
  SORT(*events, by_time_and_edge);
  apply_levels(h, events->at, events->at + events->count, emulator->time);
  for (Node node = 0; node < graph->node_count; node++) {
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++)
      emulator->sources_near[node] += emulator->is_source[graph_neighbours(graph, node)[slot]];
    lighten(emulator, graph, h, node);
  }
  note_size(emulator, h);
}

void emulator_follow(Emulator *emulator, Timeline *g, Timeline *h, LevelEvents *events) {
  SORT(*events, by_time_and_edge);
  const LevelEvent *event = events->at;
  while (emulator->time < timeline_now(g)) {
    const Change change = *timeline_change(g, emulator->time++);
    const Graph *graph = timeline_seek(g, 0, emulator->time);
    emulator->sources_near[change.u] -= emulator->is_source[change.v];
    emulator->sources_near[change.v] -= emulator->is_source[change.u];
    /* Insertions come first, or monotone trees would rise too far and never come back. */
    emulator->insertions += lighten(emulator, graph, h, change.u);
    emulator->insertions += lighten(emulator, graph, h, change.v);
    note_size(emulator, h);
    if (!emulator->is_source[change.u] && !emulator->is_source[change.v])
      timeline_set(h, change.u, change.v, NO_WEIGHT);
    event = apply_levels(h, event, events->at + events->count, emulator->time);
  }
}
