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
  Length weight;
  uint32_t latest_revision;
} Link;

/* Its index is the number of changes before it. */
typedef struct {
  Length before;
  uint32_t link, earlier;
} Revision;

typedef struct {
  Length distance;
  Node node;
} Entry;
typedef VECTOR(Entry) Entries;

typedef struct {
  VECTOR(Length) distances;
  Nodes reached;
  Entries heap;
  char gap[FALSE_SHARING_GAP];
} Searcher;

typedef struct {
  Witness witness;
  bool directed;
  const Bytes *is_zone;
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

static Length weight_after(const Network *network, const Link *link, uint64_t changes) {
  Length weight = link->weight;
  for (uint32_t i = link->latest_revision; i != NO_INDEX && i >= changes;
       i = network->revisions.at[i].earlier)
    weight = network->revisions.at[i].before;
  return weight;
}

static void reach(Searcher *s, Node node, Length distance) {
  if (distance >= s->distances.at[node]) return;
  if (s->distances.at[node] == NO_LENGTH) PUSH(s->reached, node);
  s->distances.at[node] = distance;
  heap_push(&s->heap, (Entry){distance, node});
}

static void scan(const Network *network, Searcher *s, Entry from, uint64_t changes) {
  for (uint32_t i = network->first_links.at[from.node]; i != NO_INDEX;) {
    const Link *link = &network->links.at[i];
    const bool is_forward = link->ends.u == from.node;
    const Length weight = weight_after(network, link, changes);
    if (weight != NO_LENGTH && (is_forward || !network->directed))
      reach(s, is_forward ? link->ends.v : link->ends.u, from.distance + weight);
    i = next_link(link, from.node);
  }
}

static void search(void *context, size_t index, uint32_t thread) {
  const Network *network = context;
  Question *question = &network->questions[index];
  question->distance = NO_LENGTH;
  if (question->x == NO_NODE || question->y == NO_NODE) return;
  Searcher *s = &network->searchers[thread];
  EXTEND(s->distances, network->first_links.count, 0xff);
  reach(s, question->x, 0);
  while (s->heap.count && s->heap.at[0].node != question->y) {
    const Entry nearest = heap_pop(&s->heap);
    const bool is_closed = nearest.node != question->x && nearest.node < network->is_zone->count &&
                           network->is_zone->at[nearest.node];
    if (nearest.distance == s->distances.at[nearest.node] && !is_closed)
      scan(network, s, nearest, question->changes);
  }
  question->distance = s->distances.at[question->y];
  s->heap.count = 0;
  while (s->reached.count) s->distances.at[s->reached.at[--s->reached.count]] = NO_LENGTH;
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

static uint32_t add_link(Network *network, Edge edge) {
  uint32_t *first = network->first_links.at;
  const uint32_t index = (uint32_t)PUSH(
      network->links, (Link){edge, first[edge.u], first[edge.v], NO_LENGTH, NO_INDEX});
  table_put(&network->link_by_ends, key_of(network, edge), index);
  return first[edge.u] = first[edge.v] = index;
}

static void revise(Network *network, uint32_t index, Length weight) {
  Link *link = &network->links.at[index];
  if (link->weight == weight) return;
  link->latest_revision =
      (uint32_t)PUSH(network->revisions, (Revision){link->weight, index, link->latest_revision});
  network->witness.changes++;
  link->weight = weight;
}

static void set(Witness *witness, Edge edge, Length weight) {
  Network *network = (Network *)witness;
  const uint32_t index = table_get(&network->link_by_ends, key_of(network, edge));
  revise(network, index == NO_INDEX ? add_link(network, edge) : index, weight);
}

static void grow(Witness *witness, Node node_count) {
  Network *network = (Network *)witness;
  EXTEND(network->first_links, node_count, 0xff);
}

Witness *witness_by_dijkstra(bool directed, const Bytes *is_zone, uint32_t threads) {
  Network *network = NEW(Network, 1);
  *network = (Network){.witness = {grow, set, answer, 0},
                       .directed = directed,
                       .is_zone = is_zone,
                       .threads = threads,
                       .searchers = NEW(Searcher, threads)};
  return &network->witness;
}
