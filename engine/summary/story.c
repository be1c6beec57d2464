#include "engine/summary/story.h"

#include "engine/graph/building.h"
#include "engine/graph/ordering.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

static EdgeId add_edge(Story *story, Node u, Node v, Weight weight) {
  if (story->edges.count >= MAX_EDGES)
    fail(STATUS_RESOURCES, "a curve takes at most 4,000,000,000 different edges");
  PUSH(story->first_weights, weight);
  PUSH(story->weights, weight);
  return (EdgeId)PUSH(story->edges, (Edge){u, v});
}

void story_add_first_edge(Story *story, Node u, Node v, Weight weight) {
  add_edge(story, u, v, weight);
  story->first_edge_count++;
}

const Incidence *story_incidence(Story *story) {
  Incidence *incidence = &story->incidence;
  EXTEND(incidence->first, story->node_count, 0xff);
  RESERVE(incidence->next, 2 * story->edges.count);
  for (uint64_t end = incidence->next.count; end < 2 * story->edges.count; end++) {
    uint64_t *first = &incidence->first.at[story_node_at(story, end)];
    PUSH(incidence->next, *first);
    *first = end;
  }
  return incidence;
}

static uint64_t key_of(const Story *story, Edge edge) {
  return story->directed || edge.u < edge.v ? pair_key(edge.u, edge.v) : pair_key(edge.v, edge.u);
}

EdgeId story_edge(Story *story, Node u, Node v) {
  Table *table = &story->edge_by_ends;
  for (size_t edge = table->count; edge < story->edges.count; edge++)
    table_put(table, key_of(story, story->edges.at[edge]), (EdgeId)edge);
  const EdgeId edge = table_get(table, key_of(story, (Edge){u, v}));
  return edge != TABLE_ABSENT ? edge : add_edge(story, u, v, NO_WEIGHT);
}

void story_grow(Story *story, Node node_count) {
  for (; story->node_count < node_count; story->node_count++)
    PUSH(story->births, story->update_count);
}

void story_mark_removed(Story *story, Node node, bool is_removed) {
  if ((node < story->is_removed.count && story->is_removed.at[node]) == is_removed) return;
  EXTEND(story->is_removed, story->node_count, 0);
  story->is_removed.at[node] = is_removed;
  const uint64_t before = story_removed_after(story, UINT64_MAX);
  PUSH(story->removals, (Removals){story->update_count, is_removed ? before + 1 : before - 1});
}

void story_set(Story *story, EdgeId edge, Weight weight) {
  if (story->weights.at[edge] == weight) return;
  story->weights.at[edge] = weight;
  PUSH(story->events, (Event){story->update_count, edge, weight});
  story->played++;
  if (weight == NO_WEIGHT) return;
  story_mark_removed(story, story->edges.at[edge].u, false);
  story_mark_removed(story, story->edges.at[edge].v, false);
}

void story_isolate(Story *story, Node node) {
  const Incidence *incidence = story_incidence(story);
  for (uint64_t end = incidence->first.at[node]; end != NO_END; end = incidence->next.at[end])
    story_set(story, (EdgeId)(end / 2), NO_WEIGHT);
}

static Weight scaled(Weight weight, Weight factor) {
  return weight == NO_WEIGHT ? weight : weight * factor;
}

void story_scale(Story *story, Weight factor) {
  for (size_t edge = 0; edge < story->edges.count; edge++) {
    story->first_weights.at[edge] = scaled(story->first_weights.at[edge], factor);
    story->weights.at[edge] = scaled(story->weights.at[edge], factor);
  }
  for (size_t i = 0; i < story->events.count; i++)
    story->events.at[i].weight = scaled(story->events.at[i].weight, factor);
}

static void release_indices(Story *story) {
  RELEASE(story->is_removed);
  table_release(&story->edge_by_ends);
  RELEASE(story->incidence.first);
  RELEASE(story->incidence.next);
}

void story_close(Story *story, uint32_t threads) {
  release_indices(story);
  Graph graph = graph_from_edges(story->node_count, story->edges.at, story->edges.count,
                                 communicator_self(threads));
  Nodes order = order_for_locality(&graph, communicator_self(threads), NULL);
  graph_release(&graph);
  Node *numbers = NEW(Node, story->node_count);
  Node next[] = {story->zone_count, 0};
  for (size_t i = 0; i < order.count; i++)
    numbers[order.at[i]] = next[order.at[i] < story->zone_count]++;
  for (size_t edge = 0; edge < story->edges.count; edge++) {
    const Edge ends = story->edges.at[edge];
    story->edges.at[edge] = (Edge){numbers[ends.u], numbers[ends.v]};
  }
  release(numbers);
  RELEASE(order);
}

static const Event *next_event(const Story *story, uint64_t updates) {
  const Event *event =
      story->played < story->events.count ? story->events.at + story->played : NULL;
  return event && event->update < updates ? event : NULL;
}

static void seek(Story *story, uint64_t updates) {
  if (story->played && story->events.at[story->played - 1].update >= updates) {
    story->weights.count = story->played = 0;
    APPEND(story->weights, story->first_weights.at, story->first_weights.count);
  }
  for (const Event *event; (event = next_event(story, updates)); story->played++)
    story->weights.at[event->edge] = event->weight;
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

uint64_t story_nodes_after(const Story *story, uint64_t updates) {
  const Words *births = &story->births;
  return story->node_count - births->count +
         count_before(births->at, births->count, sizeof *births->at, updates);
}

uint64_t story_removed_after(const Story *story, uint64_t updates) {
  const size_t count =
      count_before(story->removals.at, story->removals.count, sizeof(Removals), updates);
  return count ? story->removals.at[count - 1].removed : 0;
}

HistoryShape story_shape(const Story *story) {
  return (HistoryShape){story->node_count + story->zone_count, 1, story->weighted,
                        story->directed || story->zone_count, story->zone_count};
}

/* An edge that changes twice between two moments leaves no stint of the weight in between. */
static void end_stint(const Story *story, size_t edge, Moment first, Moment end, Stints *stints) {
  if (story->weights.at[edge] == NO_WEIGHT || first == end) return;
  const Edge ends = story->edges.at[edge];
  const Lifetime life = {(uint8_t)first, (uint8_t)(end - first)};
  for (size_t way = 0; way < story_stints_per_edge(story); way++)
    PUSH(*stints, (Stint){.u = way ? ends.v : ends.u,
                          .v = arrival_in(story_shape(story), way ? ends.u : ends.v),
                          .weight = story->weights.at[edge],
                          .life = life});
}

static void count_change(const Story *story, size_t edge, Weight from, Weight to, Scene *scene) {
  const uint64_t lost = to == NO_WEIGHT, found = from == NO_WEIGHT;
  scene->edges += found - lost;
  if (edge < story->first_edge_count) scene->lost_edges += lost - found;
}

Stints story_read(Story *story, Scene *scenes, Moment count) {
  seek(story, scenes[0].updates);
  Scene scene = {.lost_edges = story->first_edge_count};
  for (size_t edge = 0; edge < story->edges.count; edge++)
    count_change(story, edge, NO_WEIGHT, story->weights.at[edge], &scene);
  Stints stints = {0};
  RESERVE(stints, scene.edges);
  uint8_t *since = NEW(uint8_t, story->edges.count);
  for (Moment moment = 0; moment < count; moment++) {
    scene.updates = scenes[moment].updates;
    for (const Event *event; (event = next_event(story, scene.updates)); story->played++) {
      const size_t edge = event->edge;
      end_stint(story, edge, since[edge], moment, &stints);
      count_change(story, edge, story->weights.at[edge], event->weight, &scene);
      story->weights.at[edge] = event->weight;
      since[edge] = (uint8_t)moment;
    }
    scene.nodes = story_nodes_after(story, scene.updates);
    scenes[moment] = scene;
  }
  for (size_t edge = 0; edge < story->edges.count; edge++)
    end_stint(story, edge, since[edge], count, &stints);
  release(since);
  return stints;
}

#define HASH_VECTOR(v, seed) XXH3_64bits_withSeed((v).at, (v).count * sizeof *(v).at, seed)

uint64_t story_hash(const Story *story) {
  const uint64_t shape[] = {story->weighted, story->directed,
                            pair_key(story->zone_count, story->node_count), story->update_count};
  uint64_t hash = XXH3_64bits(shape, sizeof shape);
  hash = HASH_VECTOR(story->edges, hash);
  hash = HASH_VECTOR(story->first_weights, hash);
  hash = HASH_VECTOR(story->events, hash);
  return HASH_VECTOR(story->births, hash);
}

void story_release(Story *story) {
  release_indices(story);
  RELEASE(story->edges);
  RELEASE(story->first_weights);
  RELEASE(story->events);
  RELEASE(story->births);
  RELEASE(story->removals);
  RELEASE(story->weights);
}
