/* Dijkstra's search with a binary heap, on a graph of its own.
 *
 * An edge is a record that is never removed, in a linked list at each of its ends. Its changes are
 * chained from the latest back, so that threads can read it as of different times. */
#include "engine/base/parallel.h"
#include "engine/base/table.h"
#include "jobs/program/verify/witness.h"

#define NO_INDEX TABLE_ABSENT

typedef struct {
  Edge ends;
  uint32_t next_at_u, next_at_v;
  Weight weight, last_weight;
  uint32_t latest_revision;
} Link;

/* Its index is the number of changes before it. */
typedef struct {
  Weight before;
  uint32_t link, earlier;
} Revision;

typedef struct {
  Weight distance;
  Node node;
} Entry;
typedef VECTOR(Entry) Entries;

typedef struct {
  Weights distances;
  Nodes reached;
  Entries heap;
  char gap[FALSE_SHARING_GAP];
} Searcher;

typedef struct {
  Witness witness;
  bool directed;
  Indices first_links; /* by node */
  VECTOR(Link) links;
  Table link_by_ends;
  VECTOR(Revision) revisions;
  uint32_t threads;
  Searcher *searchers;
  Question *questions;
} Network;

static void heap_push(Entries *heap, Entry entry) {
  size_t at = PUSH(*heap, entry);
  for (; at && heap->at[(at - 1) / 2].distance > entry.distance; at = (at - 1) / 2)
    heap->at[at] = heap->at[(at - 1) / 2];
  heap->at[at] = entry;
}

static Entry heap_pop(Entries *heap) {
  const Entry least = heap->at[0], moved = heap->at[--heap->count];
  size_t at = 0;
  for (size_t child; (child = 2 * at + 1) < heap->count; at = child) {
    child += child + 1 < heap->count && heap->at[child + 1].distance < heap->at[child].distance;
    if (heap->at[child].distance >= moved.distance) break;
    heap->at[at] = heap->at[child];
  }
  heap->at[at] = moved;
  return least;
}

static uint32_t next_link(const Link *link, Node node) {
  return link->ends.u == node ? link->next_at_u : link->next_at_v;
}

static Weight weight_after(const Network *network, const Link *link, uint64_t changes) {
  Weight weight = link->weight;
  for (uint32_t i = link->latest_revision; i != NO_INDEX && i >= changes;
       i = network->revisions.at[i].earlier)
    weight = network->revisions.at[i].before;
  return weight;
}

static void reach(Searcher *s, Node node, Weight distance) {
  if (distance >= s->distances.at[node]) return;
  if (s->distances.at[node] == NO_WEIGHT) PUSH(s->reached, node);
  s->distances.at[node] = distance;
  heap_push(&s->heap, (Entry){distance, node});
}

static void scan(const Network *network, Searcher *s, Entry from, uint64_t changes) {
  for (uint32_t i = network->first_links.at[from.node]; i != NO_INDEX;) {
    const Link *link = &network->links.at[i];
    const bool is_forward = link->ends.u == from.node;
    const Weight weight = weight_after(network, link, changes);
    if (weight != NO_WEIGHT && (is_forward || !network->directed))
      reach(s, is_forward ? link->ends.v : link->ends.u, from.distance + weight);
    i = next_link(link, from.node);
  }
}

static void search(void *context, size_t index, uint32_t thread) {
  const Network *network = context;
  Question *question = &network->questions[index];
  question->distance = NO_WEIGHT;
  if (question->x == NO_NODE || question->y == NO_NODE) return;
  Searcher *s = &network->searchers[thread];
  EXTEND(s->distances, network->first_links.count, 0xff);
  reach(s, question->x, 0);
  while (s->heap.count && s->heap.at[0].node != question->y) {
    const Entry nearest = heap_pop(&s->heap);
    if (nearest.distance == s->distances.at[nearest.node])
      scan(network, s, nearest, question->changes);
  }
  question->distance = s->distances.at[question->y];
  s->heap.count = 0;
  while (s->reached.count) s->distances.at[s->reached.at[--s->reached.count]] = NO_WEIGHT;
}

static void answer(Witness *witness, Question *questions, size_t count) {
  Network *network = (Network *)witness;
  network->questions = questions;
  parallel_for(network->threads, count, search, network);
  for (size_t i = 0; i < network->revisions.count; i++)
    network->links.at[network->revisions.at[i].link].latest_revision = NO_INDEX;
  witness->changes = network->revisions.count = 0;
}

static uint64_t key_of(const Network *network, Edge edge) {
  return network->directed || edge.u < edge.v ? pair_key(edge.u, edge.v) : pair_key(edge.v, edge.u);
}

static uint32_t find_link(const Network *network, Edge edge) {
  return table_get(&network->link_by_ends, key_of(network, edge));
}

static uint32_t add_link(Network *network, Edge edge, Weight weight) {
  uint32_t *first = network->first_links.at;
  if (network->links.count == MAX_EDGES) fail(STATUS_RESOURCES, "too many edges to verify");
  const uint32_t index = (uint32_t)PUSH(
      network->links, (Link){edge, first[edge.u], first[edge.v], weight, weight, NO_INDEX});
  table_put(&network->link_by_ends, key_of(network, edge), index);
  return first[edge.u] = first[edge.v] = index;
}

static void revise(Network *network, uint32_t index, Weight weight) {
  Link *link = &network->links.at[index];
  if (link->weight == weight) return;
  link->latest_revision =
      (uint32_t)PUSH(network->revisions, (Revision){link->weight, index, link->latest_revision});
  network->witness.changes++;
  if (link->weight != NO_WEIGHT) network->witness.total -= link->weight;
  link->weight = weight;
  if (weight == NO_WEIGHT) return;
  network->witness.total += weight;
  link->last_weight = weight;
}

static void set(Witness *witness, Edge edge, Weight weight) {
  Network *network = (Network *)witness;
  const uint32_t index = find_link(network, edge);
  if (index != NO_INDEX)
    revise(network, index, weight);
  else if (weight != NO_WEIGHT && edge.u != edge.v)
    revise(network, add_link(network, edge, NO_WEIGHT), weight);
}

static void isolate(Witness *witness, Node node) {
  Network *network = (Network *)witness;
  for (uint32_t i = network->first_links.at[node]; i != NO_INDEX;
       i = next_link(&network->links.at[i], node))
    revise(network, i, NO_WEIGHT);
}

static Weight weight_now(Witness *witness, Edge edge) {
  const Network *network = (Network *)witness;
  const uint32_t index = find_link(network, edge);
  return index == NO_INDEX ? NO_WEIGHT : network->links.at[index].weight;
}

static Weight last_weight(Witness *witness, Edge edge) {
  const Network *network = (Network *)witness;
  const uint32_t index = find_link(network, edge);
  return index == NO_INDEX ? NO_WEIGHT : network->links.at[index].last_weight;
}

static void grow(Witness *witness, Node node_count) {
  Network *network = (Network *)witness;
  EXTEND(network->first_links, node_count, 0xff);
}

Witness *witness_by_dijkstra(Graph graph, uint32_t threads) {
  Network *network = NEW(Network, 1);
  *network = (Network){.witness = {grow, set, isolate, weight_now, last_weight, answer, 0, 0},
                       .directed = graph.directed,
                       .threads = threads,
                       .searchers = NEW(Searcher, threads)};
  grow(&network->witness, graph.node_count);
  for (Node node = 0; node < graph.node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(&graph, node); slot++) {
      const Edge edge = {node, graph_neighbours(&graph, node)[slot]};
      const Weight weight = graph_weight(&graph, node, slot);
      if (weight == NO_WEIGHT || (!graph.directed && edge.v < node)) continue;
      add_link(network, edge, weight);
      network->witness.total += weight;
    }
  graph_release(&graph);
  return &network->witness;
}
