/* With directions, reach is estimated as by Cohen (Journal of Computer and System Sciences
 * 1997): the least of k random labels among r nodes is near 1 / (r + 1), and minima merge along
 * arcs. */
#include "engine/summary/reach.h"

#include "engine/base/random.h"
#include "engine/graph/components.h"

/* A parent is never above its child. */
static inline Node find_root(Node *parents, Node node) {
  while (parents[node] != node) node = parents[node] = parents[parents[node]];
  return node;
}

void weak_components(const History *history, Moment moment, Node *names, Node *sizes) {
  const Node count = history->shape.node_count;
  for (Node node = 0; node < count; node++) names[node] = node;
  for (size_t i = 0; i < history->timed_edges.count; i++) {
    const TimedEdge *timed_edge = &history->timed_edges.at[i];
    if (!lives_at(timed_edge->life, moment)) continue;
    const Node u = find_root(names, timed_edge->u), v = find_root(names, timed_edge->v);
    names[MAX(u, v)] = MIN(u, v);
  }
  memset(sizes, 0, count * sizeof *sizes);
  for (Node node = 0; node < count; node++) sizes[names[node] = names[names[node]]]++;
}

static Connection undirected_reach(const History *history, Moment moment, Node *reach) {
  Node *sizes = NEW(Node, history->shape.node_count);
  weak_components(history, moment, reach, sizes);
  Connection connection = {0};
  for (Node node = 0; node < history->shape.node_count; node++) {
    connection.components += sizes[node] > 0;
    connection.largest = MAX(connection.largest, sizes[node]);
    reach[node] = sizes[reach[node]] - 1;
    connection.linked_nodes += reach[node] > 0;
  }
  release(sizes);
  return connection;
}

enum { SKETCH_LABELS = 8 };
typedef struct {
  uint32_t least[SKETCH_LABELS];
} Sketch;

static void merge_sketch(Sketch *sketch, const Sketch *other) {
  for (size_t i = 0; i < SKETCH_LABELS; i++)
    sketch->least[i] = MIN(sketch->least[i], other->least[i]);
}

static Sketch sketch_of(Node node) {
  Sketch sketch;
  for (size_t i = 0; i < SKETCH_LABELS; i += 2) {
    const uint64_t word = random_word(0, i, node);
    sketch.least[i] = (uint32_t)word;
    sketch.least[i + 1] = (uint32_t)(word >> 32);
  }
  return sketch;
}

static uint64_t count_in(const Sketch *sketch) {
  uint64_t sum = 1;
  for (size_t i = 0; i < SKETCH_LABELS; i++) sum += sketch->least[i];
  return ((uint64_t)(SKETCH_LABELS - 1) << 32) / sum;
}

/* By component, so that all that a node's arcs lead to comes before it or with it. */
static Node *nodes_in_order(const Nodes *sizes, const Node *component_of, Node count) {
  Node *order = NEW(Node, count), *next = NEW(Node, sizes->count + 1);
  for (size_t i = 0; i < sizes->count; i++) next[i + 1] = next[i] + sizes->at[i];
  for (Node node = 0; node < count; node++) order[next[component_of[node]]++] = node;
  release(next);
  return order;
}

/* Returns how many zones count in some component. The halves of a zone are components of one. */
static Node add_zones(const Graph *graph, HistoryShape shape, StrongComponents *found) {
  Node joined = 0, *entered_by = NEW(Node, shape.zone_count ? found->sizes.count : 0);
  for (Node zone = 0; zone < shape.zone_count; zone++) {
    const Neighbours leaving = graph_list(graph, zone),
                     entering = graph_list(graph, arrival_in(shape, zone));
    for (uint32_t slot = 0; slot < leaving.degree; slot++)
      entered_by[found->component_of.at[leaving.heads[slot]]] = zone + 1;
    bool joins = false;
    for (uint32_t slot = 0; slot < entering.degree; slot++) {
      const Node component = found->component_of.at[entering.heads[slot]];
      if (entered_by[component] != zone + 1) continue;
      entered_by[component] = 0;
      found->sizes.at[component]++;
      joins = true;
    }
    joined += joins;
  }
  release(entered_by);
  return joined;
}

static Connection directed_reach(const History *history, Moment moment, Node *reach) {
  Graph graph = history_graph(history, moment);
  const Node count = graph.node_count;
  StrongComponents found = strong_components_of(&graph);
  const Nodes sizes = found.sizes;
  const Node *component_of = found.component_of.at;
  Node *order = nodes_in_order(&sizes, component_of, count);
  Connection connection = {.components = sizes.count - history->shape.zone_count -
                                         add_zones(&graph, history->shape, &found)};
  Sketch *sketches = memset(NEW(Sketch, sizes.count), 0xff, sizes.count * sizeof *sketches);
  for (Node i = 0; i < count; i++) {
    const Node node = order[i];
    const Neighbours list = graph_list(&graph, node);
    Sketch sketch = list.degree ? sketch_of(node) : (Sketch){0};
    reach[node] = 0;
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      if (graph_weight(&graph, node, slot) == NO_WEIGHT) continue;
      merge_sketch(&sketch, &sketches[component_of[list.heads[slot]]]);
      reach[node]++;
    }
    merge_sketch(&sketches[component_of[node]], &sketch);
    connection.linked_nodes += list.degree > 0;
  }
  for (Node node = 0; node < count; node++) {
    const Node size = sizes.at[component_of[node]];
    const uint64_t guess = MIN(count_in(&sketches[component_of[node]]), count - 1);
    if (reach[node]) reach[node] = (Node)MAX(guess, MAX(reach[node], size - 1));
    connection.largest = MAX(connection.largest, size);
  }
  graph_release(&graph);
  strong_components_release(&found);
  release(order);
  release(sketches);
  return connection;
}

Connection measure_reach(const History *history, Moment moment, Node *reach) {
  return (history->shape.directed ? directed_reach : undirected_reach)(history, moment, reach);
}
