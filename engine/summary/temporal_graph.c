#include "engine/summary/temporal_graph.h"

#include "engine/graph/building.h"
#include "engine/graph/ordering.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

static EdgeId add_edge(TemporalGraph *temporal, Node u, Node v, Weight weight) {
  if (temporal->edges.count >= MAX_EDGES)
    fail(STATUS_RESOURCES, "a curve takes at most 4,000,000,000 different edges");
  PUSH(temporal->first_weights, weight);
  PUSH(temporal->weights, weight);
  return (EdgeId)PUSH(temporal->edges, (Edge){u, v});
}

void temporal_add_first_edge(TemporalGraph *temporal, Node u, Node v, Weight weight) {
  add_edge(temporal, u, v, weight);
  temporal->first_edge_count++;
}

const Incidence *temporal_incidence(TemporalGraph *temporal) {
  Incidence *incidence = &temporal->incidence;
  EXTEND(incidence->first, temporal->node_count, 0xff);
  RESERVE(incidence->next, 2 * temporal->edges.count);
  for (uint64_t end = incidence->next.count; end < 2 * temporal->edges.count; end++) {
    uint64_t *first = &incidence->first.at[temporal_node_at(temporal, end)];
    PUSH(incidence->next, *first);
    *first = end;
  }
  return incidence;
}

static uint64_t key_of(const TemporalGraph *temporal, Edge edge) {
  return temporal->directed || edge.u < edge.v ? pair_key(edge.u, edge.v)
                                               : pair_key(edge.v, edge.u);
}

EdgeId temporal_edge(TemporalGraph *temporal, Node u, Node v) {
  Table *table = &temporal->edge_by_ends;
  for (size_t edge = table->count; edge < temporal->edges.count; edge++)
    table_put(table, key_of(temporal, temporal->edges.at[edge]), (EdgeId)edge);
  const EdgeId edge = table_get(table, key_of(temporal, (Edge){u, v}));
  return edge != TABLE_ABSENT ? edge : add_edge(temporal, u, v, NO_WEIGHT);
}

void temporal_grow(TemporalGraph *temporal, Node node_count) {
  for (; temporal->node_count < node_count; temporal->node_count++)
    PUSH(temporal->births, temporal->update_count);
}

void temporal_mark_removed(TemporalGraph *temporal, Node node, bool is_removed) {
  if ((node < temporal->is_removed.count && temporal->is_removed.at[node]) == is_removed) return;
  EXTEND(temporal->is_removed, temporal->node_count, 0);
  temporal->is_removed.at[node] = is_removed;
  const uint64_t before = temporal_removed_after(temporal, UINT64_MAX);
  PUSH(temporal->removals,
       (Removals){temporal->update_count, is_removed ? before + 1 : before - 1});
}

void temporal_set(TemporalGraph *temporal, EdgeId edge, Weight weight) {
  if (temporal->weights.at[edge] == weight) return;
  temporal->weights.at[edge] = weight;
  PUSH(temporal->events, (Event){temporal->update_count, edge, weight});
  temporal->played++;
  if (weight == NO_WEIGHT) return;
  temporal_mark_removed(temporal, temporal->edges.at[edge].u, false);
  temporal_mark_removed(temporal, temporal->edges.at[edge].v, false);
}

void temporal_isolate(TemporalGraph *temporal, Node node) {
  const Incidence *incidence = temporal_incidence(temporal);
  for (uint64_t end = incidence->first.at[node]; end != NO_END; end = incidence->next.at[end])
    temporal_set(temporal, (EdgeId)(end / 2), NO_WEIGHT);
}

static Weight scaled(Weight weight, Weight factor) {
  return weight == NO_WEIGHT ? weight : weight * factor;
}

void temporal_scale(TemporalGraph *temporal, Weight factor) {
  for (size_t edge = 0; edge < temporal->edges.count; edge++) {
    temporal->first_weights.at[edge] = scaled(temporal->first_weights.at[edge], factor);
    temporal->weights.at[edge] = scaled(temporal->weights.at[edge], factor);
  }
  for (size_t i = 0; i < temporal->events.count; i++)
    temporal->events.at[i].weight = scaled(temporal->events.at[i].weight, factor);
}

static void release_indices(TemporalGraph *temporal) {
  RELEASE(temporal->is_removed);
  table_release(&temporal->edge_by_ends);
  RELEASE(temporal->incidence.first);
  RELEASE(temporal->incidence.next);
}

/* A node whose lightest edge leads to a hub. */
typedef struct {
  Node hub, node;
  Weight weight;
} Spoke;

static int by_hub_and_weight(const void *a, const void *b) {
  const Spoke *x = a, *y = b;
  return x->hub != y->hub         ? ORDER(x->hub, y->hub)
         : x->weight != y->weight ? ORDER(x->weight, y->weight)
                                  : ORDER(x->node, y->node);
}

/* Samples rely on nodes with close numbers being alike. All spokes of a hub are equally close to
 * each other, but differ by their weights; so they trade places until those rise. */
static void sort_spokes(const TemporalGraph *temporal, const Graph *graph, Nodes *order) {
  enum { LEAST_HUB_DEGREE = 64 };
  Spoke *spokes = memset(NEW(Spoke, order->count), 0xff, order->count * sizeof *spokes);
  for (size_t end = 0; end < 2 * temporal->first_edge_count; end++) {
    const Node node = temporal_node_at(temporal, end);
    if (temporal->first_weights.at[end / 2] < spokes[node].weight)
      spokes[node] =
          (Spoke){temporal_node_at(temporal, end ^ 1), node, temporal->first_weights.at[end / 2]};
  }
  Words places = {0};
  for (uint32_t place = 0; place < order->count; place++) {
    Spoke *spoke = &spokes[order->at[place]];
    if (spoke->hub != NO_NODE && graph_degree(graph, spoke->hub) >= LEAST_HUB_DEGREE)
      PUSH(places, pair_key(spoke->hub, place));
    else
      spoke->hub = NO_NODE;
  }
  size_t count = 0;
  for (size_t node = 0; node < order->count; node++)
    if (spokes[node].hub != NO_NODE) spokes[count++] = spokes[node];
  SORT(places, compare_words);
  qsort(spokes, count, sizeof *spokes, by_hub_and_weight);
  for (size_t i = 0; i < count; i++) order->at[(uint32_t)places.at[i]] = spokes[i].node;
  RELEASE(places);
  release(spokes);
}

void temporal_close(TemporalGraph *temporal, uint32_t threads) {
  release_indices(temporal);
  Graph graph = graph_from_edges(temporal->node_count, temporal->edges.at, temporal->edges.count,
                                 communicator_self(threads));
  Nodes order = order_for_locality(&graph, communicator_self(threads), NULL);
  if (temporal->weighted && !temporal->has_former_order) sort_spokes(temporal, &graph, &order);
  graph_release(&graph);
  Node *numbers = NEW(Node, temporal->node_count);
  Node next[] = {temporal->zone_count, 0};
  for (size_t i = 0; i < order.count; i++)
    numbers[order.at[i]] = next[order.at[i] < temporal->zone_count]++;
  for (size_t edge = 0; edge < temporal->edges.count; edge++) {
    const Edge ends = temporal->edges.at[edge];
    temporal->edges.at[edge] = (Edge){numbers[ends.u], numbers[ends.v]};
  }
  release(numbers);
  RELEASE(order);
}

static const Event *next_event(const TemporalGraph *temporal, uint64_t updates) {
  const Event *event =
      temporal->played < temporal->events.count ? temporal->events.at + temporal->played : NULL;
  return event && event->update < updates ? event : NULL;
}

static void seek(TemporalGraph *temporal, uint64_t updates) {
  if (temporal->played && temporal->events.at[temporal->played - 1].update >= updates) {
    temporal->weights.count = temporal->played = 0;
    APPEND(temporal->weights, temporal->first_weights.at, temporal->first_weights.count);
  }
  for (const Event *event; (event = next_event(temporal, updates)); temporal->played++)
    temporal->weights.at[event->edge] = event->weight;
}

/* How many of these items, which begin with rising updates, come before so many. */
static size_t count_before(const void *items, size_t count, size_t size, uint64_t updates) {
  size_t before = 0;
  while (before < count) {
    const size_t middle = before + (count - before) / 2;
    if (*(const uint64_t *)((const char *)items + middle * size) < updates)
      before = middle + 1;
    else
      count = middle;
  }
  return before;
}

uint64_t temporal_nodes_after(const TemporalGraph *temporal, uint64_t updates) {
  const Words *births = &temporal->births;
  return temporal->node_count - births->count +
         count_before(births->at, births->count, sizeof *births->at, updates);
}

uint64_t temporal_removed_after(const TemporalGraph *temporal, uint64_t updates) {
  const size_t count =
      count_before(temporal->removals.at, temporal->removals.count, sizeof(Removals), updates);
  return count ? temporal->removals.at[count - 1].removed : 0;
}

HistoryShape temporal_shape(const TemporalGraph *temporal) {
  return (HistoryShape){temporal->node_count + temporal->zone_count, 1, temporal->weighted,
                        temporal->directed || temporal->zone_count, temporal->zone_count};
}

/* An edge that changes twice between two moments leaves no timed edge of the weight in between. */
static void end_timed_edge(const TemporalGraph *temporal, size_t edge, Moment first, Moment end,
                           TimedEdges *timed_edges) {
  if (temporal->weights.at[edge] == NO_WEIGHT || first == end) return;
  const Edge ends = temporal->edges.at[edge];
  const Lifetime life = {(uint8_t)first, (uint8_t)(end - first)};
  for (size_t way = 0; way < temporal_timed_edges_per_edge(temporal); way++)
    PUSH(*timed_edges, (TimedEdge){.u = way ? ends.v : ends.u,
                                   .v = arrival_in(temporal_shape(temporal), way ? ends.u : ends.v),
                                   .weight = temporal->weights.at[edge],
                                   .life = life});
}

static void count_change(const TemporalGraph *temporal, size_t edge, Weight from, Weight to,
                         Totals *totals) {
  const uint64_t lost = to == NO_WEIGHT, found = from == NO_WEIGHT;
  totals->edges += found - lost;
  if (edge < temporal->first_edge_count) totals->lost_edges += lost - found;
}

TimedEdges temporal_read(TemporalGraph *temporal, Totals *all_totals, Moment count) {
  seek(temporal, all_totals[0].updates);
  Totals totals = {.lost_edges = temporal->first_edge_count};
  for (size_t edge = 0; edge < temporal->edges.count; edge++)
    count_change(temporal, edge, NO_WEIGHT, temporal->weights.at[edge], &totals);
  TimedEdges timed_edges = {0};
  RESERVE(timed_edges, totals.edges);
  uint8_t *since = NEW(uint8_t, temporal->edges.count);
  for (Moment moment = 0; moment < count; moment++) {
    totals.updates = all_totals[moment].updates;
    for (const Event *event; (event = next_event(temporal, totals.updates)); temporal->played++) {
      const size_t edge = event->edge;
      end_timed_edge(temporal, edge, since[edge], moment, &timed_edges);
      count_change(temporal, edge, temporal->weights.at[edge], event->weight, &totals);
      temporal->weights.at[edge] = event->weight;
      since[edge] = (uint8_t)moment;
    }
    totals.nodes = temporal_nodes_after(temporal, totals.updates);
    all_totals[moment] = totals;
  }
  for (size_t edge = 0; edge < temporal->edges.count; edge++)
    end_timed_edge(temporal, edge, since[edge], count, &timed_edges);
  release(since);
  return timed_edges;
}

#define HASH_VECTOR(v, seed) XXH3_64bits_withSeed((v).at, (v).count * sizeof *(v).at, seed)

uint64_t temporal_hash(const TemporalGraph *temporal) {
  const uint64_t shape[] = {temporal->weighted, temporal->directed,
                            pair_key(temporal->zone_count, temporal->node_count),
                            temporal->update_count};
  uint64_t hash = XXH3_64bits(shape, sizeof shape);
  hash = HASH_VECTOR(temporal->edges, hash);
  hash = HASH_VECTOR(temporal->first_weights, hash);
  hash = HASH_VECTOR(temporal->events, hash);
  return HASH_VECTOR(temporal->births, hash);
}

void temporal_release(TemporalGraph *temporal) {
  release_indices(temporal);
  RELEASE(temporal->edges);
  RELEASE(temporal->first_weights);
  RELEASE(temporal->events);
  RELEASE(temporal->births);
  RELEASE(temporal->removals);
  RELEASE(temporal->weights);
}
