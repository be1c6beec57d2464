#include "engine/summary/betweenness.h"

#include "engine/base/word_heap.h"

#include <math.h>

#define NO_LENGTH (~(PathLength)0)

PathGraph path_graph_of(const History *history, bool by_edge) {
  const HistoryShape shape = history->shape;
  const TimedEdges *edges = &history->timed_edges;
  const size_t ways = shape.directed ? 1 : 2, count = ways * edges->count;
  PathGraph graph = {shape,
                     by_edge,
                     by_edge ? edges->count : shape.node_count,
                     0x1p62 / ((double)shape.node_count * shape.node_count + 1),
                     NEW(size_t, (size_t)shape.node_count + 1),
                     NEW(Node, count),
                     NEW(uint32_t, count),
                     shape.weighted ? NEW(PathLength, count) : NULL,
                     1,
                     0};
  PathLength zeros = 0, total = 0;
  for (size_t i = 0; i < edges->count; i++) zeros += !edges->at[i].weight;
  memcpy(graph.starts + 1, history->lists[OUTWARD].starts, shape.node_count * sizeof(size_t));
  for (uint32_t i = 0; i < edges->count; i++)
    for (size_t way = 0; way < ways; way++) {
      const TimedEdge *edge = &edges->at[i];
      const size_t slot = graph.starts[(way ? edge->v : edge->u) + 1]++;
      graph.heads[slot] = way ? edge->u : edge->v;
      graph.edges[slot] = i;
      if (graph.lengths)
        total += graph.lengths[slot] = edge->weight ? edge->weight * (zeros + 1) : 1;
    }
  graph.node_bits = bit_width(shape.node_count | 1);
  while (total >> graph.dropped_bits >> (64 - graph.node_bits)) graph.dropped_bits++;
  return graph;
}

void path_graph_release(PathGraph *graph) {
  release(graph->starts);
  release(graph->heads);
  release(graph->edges);
  release(graph->lengths);
}

/* ---- The tight arcs. Whether an arc is one cannot be predicted, so nothing branches on it. ----
 */

static void search_in_hops(Betweenness *b, const PathGraph *graph, Node source) {
  Level *levels = b->levels.at;
  Node *order = b->order.at;
  TightArc *tight = b->tight.at;
  size_t count = 1;
  levels[order[0] = source] = 0;
  for (size_t next = 0; next < count; next++) {
    const Node tail = order[next];
    const Level level = levels[tail] + 1;
    for (size_t slot = graph->starts[tail], end = graph->starts[tail + 1]; slot < end; slot++) {
      const Node head = graph->heads[slot];
      const Level before = levels[head];
      levels[head] = MIN(before, level);
      order[count] = head;
      count += before == NO_LEVEL;
      *tight = (TightArc){tail, head, graph->edges[slot]};
      tight += before >= level;
    }
  }
  for (size_t i = 0; i < count; i++) levels[order[i]] = NO_LEVEL;
  b->order.count = count;
  b->tight.count = (size_t)(tight - b->tight.at);
}

enum { IS_QUEUED = 1, IS_LISTED = 2 };

/* The heap's words have only a length's leading bits. So a node may have to be scanned again, and
 * the order is put right afterwards; but only where lengths differ by less than those bits show. */
static size_t order_by_length(Betweenness *b, const PathGraph *graph, Node source) {
  PathLength *lengths = b->lengths.at;
  Node *order = b->order.at;
  uint8_t *marks = b->marks.at;
  const uint32_t dropped_bits = graph->dropped_bits, node_bits = graph->node_bits;
  WordHeap heap = {b->heap.at, 1};
  size_t count = 0;
  lengths[source] = 0;
  marks[heap.at[0] = source] = IS_QUEUED;
  while (heap.count) {
    const Node tail = (Node)(word_heap_pop(&heap) & ((UINT64_C(1) << node_bits) - 1));
    if (!(marks[tail] & IS_QUEUED)) continue;
    order[count] = tail;
    count += !(marks[tail] & IS_LISTED);
    marks[tail] = IS_LISTED;
    const PathLength own = lengths[tail];
    const size_t first = graph->starts[tail], end = graph->starts[tail + 1];
    heap.at = RESERVE(b->heap, heap.count + end - first + WORD_HEAP_SPARE);
    for (size_t slot = first; slot < end; slot++) {
      const PathLength length = own + graph->lengths[slot];
      const Node head = graph->heads[slot];
      if (length >= lengths[head]) continue;
      lengths[head] = length;
      marks[head] |= IS_QUEUED;
      word_heap_push(&heap, (uint64_t)(length >> dropped_bits) << node_bits | head);
    }
  }
  for (size_t i = 0; i < count; i++) {
    marks[order[i]] = 0;
    for (size_t k = i; dropped_bits && k && lengths[order[k - 1]] > lengths[order[k]]; k--)
      SWAP(Node, order[k - 1], order[k]);
  }
  return count;
}

static void search_by_weight(Betweenness *b, const PathGraph *graph, Node source) {
  const size_t count = order_by_length(b, graph, source);
  PathLength *lengths = b->lengths.at;
  const Node *order = b->order.at;
  TightArc *tight = b->tight.at;
  for (const Node *tail = order; tail < order + count; tail++)
    for (size_t slot = graph->starts[*tail], end = graph->starts[*tail + 1]; slot < end; slot++) {
      *tight = (TightArc){*tail, graph->heads[slot], graph->edges[slot]};
      tight += lengths[*tail] + graph->lengths[slot] == lengths[graph->heads[slot]];
    }
  for (size_t i = 0; i < count; i++) lengths[order[i]] = NO_LENGTH;
  b->order.count = count;
  b->tight.count = (size_t)(tight - b->tight.at);
}

/* ---- The counts of paths ---- */

static void clear_counts(Betweenness *b) {
  for (size_t i = 0; i < b->order.count; i++) b->counts.at[b->order.at[i]] = !i;
}

/* Returns false if a count has overflowed. */
static bool find_shares(Betweenness *b) {
  const TightArc *tight = b->tight.at;
  double *counts = b->counts.at, most = 0;
  clear_counts(b);
  for (size_t i = 0; i < b->tight.count; i++) counts[tight[i].head] += counts[tight[i].tail];
  for (size_t i = 0; i < b->tight.count; i++) {
    b->shares.at[i] = counts[tight[i].tail] / counts[tight[i].head];
    most = MAX(most, counts[tight[i].head]);
  }
  return isfinite(most);
}

/* A large mesh has more paths than a double counts. Each count then gets an exponent of its own. */
static void find_shares_of_many(Betweenness *b) {
  const TightArc *tight = b->tight.at;
  double *counts = b->counts.at;
  int *exponents = RESERVE(b->exponents, b->counts.count);
  clear_counts(b);
  for (size_t i = 0; i < b->order.count; i++) exponents[b->order.at[i]] = 0;
  for (size_t i = 0; i < b->tight.count; i++) {
    const Node tail = tight[i].tail, head = tight[i].head;
    const int common = MAX(exponents[tail], exponents[head]);
    counts[head] = frexp(ldexp(counts[head], exponents[head] - common) +
                             ldexp(counts[tail], exponents[tail] - common),
                         &exponents[head]);
    exponents[head] += common;
  }
  for (size_t i = 0; i < b->tight.count; i++)
    b->shares.at[i] = ldexp(counts[tight[i].tail] / counts[tight[i].head],
                            exponents[tight[i].tail] - exponents[tight[i].head]);
}

/* Without directions, the paths from a leaf are its neighbour's, which is the source for both. */
static bool is_leaf(const PathGraph *graph, Node node) {
  const size_t *starts = graph->starts;
  if (graph->shape.directed || starts[node + 1] - starts[node] != 1) return false;
  const Node neighbour = graph->heads[starts[node]];
  return starts[neighbour + 1] - starts[neighbour] > 1;
}

/* Adds what the source's own paths lack of its leaves', and returns how many those are. */
static uint64_t add_leaves(Betweenness *b, const PathGraph *graph, Node source) {
  uint64_t count = 0;
  for (size_t slot = graph->starts[source]; slot < graph->starts[source + 1]; slot++) {
    if (!is_leaf(graph, graph->heads[slot])) continue;
    b->scores.at[graph->by_edge ? graph->edges[slot] : source] +=
        (uint64_t)((double)(b->order.count - 2) * graph->unit);
    count++;
  }
  return count;
}

/* A node's flow is its own unit, and all that passes through it. */
static void add_scores(Betweenness *b, const PathGraph *graph, Node source) {
  const TightArc *tight = b->tight.at;
  double *flows = b->flows.at;
  uint64_t *scores = b->scores.at;
  const double unit = graph->unit * (double)(1 + add_leaves(b, graph, source));
  for (size_t i = 0; i < b->order.count; i++) flows[b->order.at[i]] = unit;
  const Node arrival = arrival_in(graph->shape, source);
  flows[arrival] = 0;
  for (size_t i = b->tight.count; i--;) {
    const double flow = b->shares.at[i] * flows[tight[i].head];
    flows[tight[i].tail] += flow;
    if (graph->by_edge) scores[tight[i].edge] += (uint64_t)(int64_t)flow;
  }
  flows[arrival] = unit;
  for (size_t i = 1; !graph->by_edge && i < b->order.count; i++)
    scores[b->order.at[i]] += (uint64_t)(int64_t)(flows[b->order.at[i]] - unit);
}

void betweenness_add(Betweenness *b, const PathGraph *graph, Node source) {
  const size_t nodes = graph->shape.node_count, arcs = graph->starts[nodes];
  if (graph->starts[source] == graph->starts[source + 1] || is_leaf(graph, source)) return;
  RESERVE(b->order, nodes + 1);
  RESERVE(b->tight, arcs + 1);
  RESERVE(b->shares, arcs);
  RESIZE(b->counts, nodes);
  RESERVE(b->flows, nodes);
  EXTEND(b->scores, graph->score_count, 0);
  if (graph->lengths) {
    EXTEND(b->marks, nodes, 0);
    EXTEND(b->lengths, nodes, 0xff);
    RESERVE(b->heap, 1 + WORD_HEAP_SPARE);
    search_by_weight(b, graph, source);
  } else {
    EXTEND(b->levels, nodes, 0xff);
    search_in_hops(b, graph, source);
  }
  if (!find_shares(b)) find_shares_of_many(b);
  add_scores(b, graph, source);
}

void betweenness_release(Betweenness *b) {
  RELEASE(b->order);
  RELEASE(b->levels);
  RELEASE(b->lengths);
  RELEASE(b->counts);
  RELEASE(b->flows);
  RELEASE(b->exponents);
  RELEASE(b->heap);
  RELEASE(b->marks);
  RELEASE(b->tight);
  RELEASE(b->shares);
  RELEASE(b->scores);
}

/* Each source may have lost a unit, and a double's last few bits. */
uint64_t betweenness_rounded(uint64_t score, uint64_t sources) {
  enum { KEPT_BITS = 32, MARGIN = 64 };
  const uint64_t noise = MAX(score >> KEPT_BITS, MARGIN * sources) | 1;
  const uint64_t step = UINT64_C(1) << (bit_width(noise) - 1);
  return (score + step / 2) / step * step;
}
