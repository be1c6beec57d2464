/* Recursive bisection of the graph of cells: find two far-apart cells by breadth-first search, sort
 * by which of them is nearer, and cut in the middle. */
#include "engine/graph/ordering.h"

#include "engine/base/radix.h"
#include "engine/base/table.h"
#include "engine/graph/building.h"

enum { COARSE_NODE_SIZE = 64, COARSE_NODES_PER_GROUP = 4 };

/* For one part. Breadth-first searches look at levels beyond it, so each thread has its own. */
typedef struct {
  const Graph *cells;
  Node *queue;
  Level *level;
  uint64_t *keys, *spare_keys;
} Sorting;

/* Appends the component of `start` to the queue, which ends at `end`, and returns the new end. */
static size_t bfs_from(const Sorting *s, Node start, size_t end) {
  s->level[start] = 0;
  s->queue[end++] = start;
  for (size_t next = end - 1; next < end; next++) {
    const Neighbours list = graph_list(s->cells, s->queue[next]);
    const Level below = s->level[s->queue[next]] + 1;
    /* In a small world most heads lie outside the part, so this branch beats storing to all. */
    for (const Node *head = list.heads; head < list.heads + list.degree; head++) {
      if (s->level[*head] != NO_LEVEL) continue;
      s->level[*head] = below;
      s->queue[end++] = *head;
    }
  }
  return end;
}

/* Searches a component of the queue again, from the cell that was reached last. */
static void bfs_back(const Sorting *s, Span component) {
  for (size_t i = component.first; i < component.end; i++) s->level[s->queue[i]] = NO_LEVEL;
  bfs_from(s, s->queue[component.end - 1], component.first);
}

static void sort_component(const Sorting *s, Span component) {
  const size_t count = component.end - component.first;
  Node *cells = s->queue + component.first;
  uint64_t *keys = s->keys + component.first;
  bfs_back(s, component);
  for (size_t i = 0; i < count; i++)
    keys[i] = pair_key((uint32_t)count + s->level[cells[i]], cells[i]);
  bfs_back(s, component);
  for (size_t i = 0; i < count; i++) keys[i] -= (uint64_t)s->level[(Node)keys[i]] << 32;
  memmove(keys, radix_sorted(keys, s->spare_keys, (uint32_t)count), count * sizeof *keys);
}

/* Each component has its own axis, and they follow each other. Outside the part no level is
 * NO_LEVEL, which keeps the breadth-first searches inside it. */
static void sort_along_axis(const Sorting *s, Node *part, size_t count) {
  for (size_t i = 0; i < count; i++) s->level[part[i]] = NO_LEVEL;
  for (size_t i = 0, end = 0; i < count; i++) {
    if (s->level[part[i]] != NO_LEVEL) continue;
    const Span component = {end, bfs_from(s, part[i], end)};
    sort_component(s, component);
    end = component.end;
  }
  for (size_t i = 0; i < count; i++) part[i] = (Node)s->keys[i];
}

typedef struct {
  Graph cells;
  Node *order, *queue; /* these two and the keys are shared out like the parts */
  uint64_t *keys;      /* and as many spare ones after them */
  Level **levels;      /* by thread */
  VECTOR(Span) parts;  /* of the order, all at one depth */
  Span own;            /* of the parts: this member's */
} Bisection;

static void sort_part(void *context, size_t index, uint32_t thread) {
  const Bisection *b = context;
  const Span part = b->parts.at[b->own.first + index];
  if (!b->levels[thread]) b->levels[thread] = allocate_sparse(b->cells.node_count, sizeof(Level));
  const Sorting sorting = {&b->cells, b->queue + part.first, b->levels[thread],
                           b->keys + part.first, b->keys + b->cells.node_count + part.first};
  sort_along_axis(&sorting, b->order + part.first, part.end - part.first);
}

static void sort_parts(Bisection *b, Communicator communicator) {
  const Span own = b->own = communicator_part(communicator, b->parts.count), *parts = b->parts.at;
  parallel_for(communicator.threads, span_length(own), sort_part, b);
  const Span sorted =
      span_length(own) ? (Span){parts[own.first].first, parts[own.end - 1].end} : (Span){0, 0};
  ALL_GATHER(communicator, b->order, sorted);
}

/* Replaces each part by those of its halves that are more than a group. */
static void halve_parts(Bisection *b, uint32_t group) {
  const size_t count = b->parts.count;
  for (size_t i = 0; i < count; i++) {
    const Span part = b->parts.at[i];
    const size_t middle = part.first + (part.end - part.first + group - 1) / group / 2 * group;
    if (middle - part.first > group) PUSH(b->parts, (Span){part.first, middle});
    if (part.end - middle > group) PUSH(b->parts, (Span){middle, part.end});
  }
  b->parts.count -= count;
  memmove(b->parts.at, b->parts.at + count, b->parts.count * sizeof(Span));
}

/* The nodes are taken in fixed stretches, so that threads can share them. */
enum { STRETCH_NODES = 1 << 18 };

static size_t stretches_of(Span nodes) { return span_length(nodes) / STRETCH_NODES + 1; }

typedef struct {
  const Graph *graph;
  const Node *cell_of;
  Span own;     /* of the nodes: this member's */
  Edges *edges; /* by stretch of those */
} Contraction;

/* Appends the arcs from these nodes that lead to a later cell. */
static void add_crossings(const Contraction *c, Span nodes, Edges *edges) {
  const GraphLists lists = graph_lists(c->graph);
  const Node *cell_of = c->cell_of;
  size_t count = edges->count;
  for (Node node = (Node)nodes.first; node < nodes.end; node++) {
    const Neighbours list = lists_at(lists, node);
    const Node own = cell_of[node];
    Edge *found = RESERVE(*edges, count + list_slots(list));
    for (size_t block = 0; block < list.degree; block += BLOCK_SLOTS)
      for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node other = cell_of[list.heads[block + slot]];
        found[count] = (Edge){own, other};
        count += (own < other) & (other != NO_NODE);
      }
  }
  edges->count = count;
}

/* Most repeats come close together, and are left out at once. */
static void list_crossings(void *context, size_t index, uint32_t thread) {
  (void)thread;
  enum { RECENT = 1 << 12, PORTION = 256 };
  const Contraction *c = context;
  const Span nodes = span_part(c->own, index, stretches_of(c->own));
  uint64_t recent[RECENT] = {0};
  Edges edges = {0};
  for (size_t first = nodes.first; first < nodes.end; first += PORTION) {
    size_t kept = edges.count;
    add_crossings(c, (Span){first, MIN(first + PORTION, nodes.end)}, &edges);
    for (size_t i = kept; i < edges.count; i++) {
      const Edge edge = edges.at[kept] = edges.at[i];
      uint64_t *last = &recent[(edge.u * 31 + edge.v) % RECENT];
      kept += *last != pair_key(edge.u, edge.v);
      *last = pair_key(edge.u, edge.v);
    }
    edges.count = kept;
  }
  c->edges[index] = edges;
}

static Graph graph_of_cells(const Graph *graph, const Node *cell_of, Node cell_count,
                            Communicator communicator) {
  const Span own = communicator_part(communicator, graph->node_count);
  Contraction contraction = {graph, cell_of, own, NEW(Edges, stretches_of(own))};
  parallel_for(communicator.threads, stretches_of(own), list_crossings, &contraction);
  Edges *all = contraction.edges;
  for (size_t i = 1; i < stretches_of(own); i++) {
    APPEND(*all, contraction.edges[i].at, contraction.edges[i].count);
    RELEASE(contraction.edges[i]);
  }
  ALL_GATHER_LISTS(communicator, *all);
  const Graph cells = graph_from_edges(cell_count, all->at, all->count, communicator);
  RELEASE(*all);
  release(contraction.edges);
  return cells;
}

Nodes order_cells(const Graph *graph, const Node *cell_of, Node cell_count, uint32_t group,
                  Communicator communicator) {
  Nodes order = {0};
  RESIZE(order, cell_count);
  for (Node cell = 0; cell < cell_count; cell++) order.at[cell] = cell;
  Bisection b = {.cells = graph_of_cells(graph, cell_of, cell_count, communicator),
                 .order = order.at,
                 .queue = NEW(Node, cell_count),
                 .keys = NEW(uint64_t, 2 * (size_t)cell_count),
                 .levels = NEW(Level *, communicator.threads)};
  if (cell_count > group) PUSH(b.parts, (Span){0, cell_count});
  for (; b.parts.count; halve_parts(&b, group)) sort_parts(&b, communicator);
  graph_release(&b.cells);
  for (uint32_t thread = 0; thread < communicator.threads; thread++) release(b.levels[thread]);
  release(b.levels);
  release(b.queue);
  release(b.keys);
  RELEASE(b.parts);
  return order;
}

typedef struct {
  const Graph *graph;
  size_t stretches;
  Span own;                       /* of the stretches: this member's */
  Node *coarse_node_of, *members; /* each stretch has its own part of both */
  Indices *ends;                  /* by own stretch: of each of its coarse nodes' members */
} Coarsening;

static Span own_stretch(const Coarsening *b, size_t index) {
  return span_part((Span){0, b->graph->node_count}, b->own.first + index, b->stretches);
}

/* Cuts a stretch into breadth-first coarse nodes, numbered from 0, and lists its nodes coarse node
 * by coarse node. */
static void grow_coarse_nodes(void *context, size_t index, uint32_t thread) {
  (void)thread;
  const Coarsening *b = context;
  const Span nodes = own_stretch(b, index);
  Node *coarse_node_of = b->coarse_node_of, *members = b->members;
  Indices ends = {0};
  memset(coarse_node_of + nodes.first, 0xff, (nodes.end - nodes.first) * sizeof *coarse_node_of);
  for (Node seed = (Node)nodes.first, end = seed; seed < nodes.end; seed++) {
    if (coarse_node_of[seed] != NO_NODE || !graph_degree(b->graph, seed)) continue;
    const Node coarse_node = (Node)ends.count, begin = end;
    coarse_node_of[seed] = coarse_node;
    members[end++] = seed;
    for (uint32_t next = begin; next < end && end - begin < COARSE_NODE_SIZE; next++) {
      const Neighbours list = graph_list(b->graph, members[next]);
      for (const Node *head = list.heads; head < list.heads + list.degree; head++) {
        if (!span_holds(nodes, *head) || coarse_node_of[*head] != NO_NODE) continue;
        coarse_node_of[*head] = coarse_node;
        members[end++] = *head;
        graph_prefetch_list(b->graph, *head);
      }
    }
    PUSH(ends, end);
  }
  b->ends[index] = ends;
}

/* Coarse nodes cannot cross between stretches, so those serve only if the numbers are already
 * local. */
static size_t stretches_for_coarse_nodes(const Graph *graph) {
  enum { SAMPLES = 1024 };
  const Span all = {0, graph->node_count};
  const size_t count = stretches_of(all);
  size_t leaving = 0;
  for (size_t sample = 0; count > 1 && sample < SAMPLES; sample++) {
    const Node node = (Node)(graph->node_count * (2 * sample + 1) / SAMPLES / 2);
    leaving += !span_holds(span_part(all, node * count / graph->node_count, count),
                           *graph_neighbours(graph, node));
  }
  return leaving < SAMPLES / 16 ? count : 1;
}

/* Numbers the coarse nodes through all stretches, and returns the members of each. */
static Span *gather_coarse_nodes(Coarsening *b, Communicator communicator, Node *count) {
  size_t own_count = 0;
  for (size_t index = 0; index < span_length(b->own); index++) own_count += b->ends[index].count;
  const GatheredCounts numbers = all_gather_counts(communicator, own_count);
  Span *coarse = NEW(Span, numbers.total);
  for (size_t index = 0, next = numbers.own.first; index < span_length(b->own); index++) {
    const Span nodes = own_stretch(b, index);
    for (size_t node = nodes.first; next && node < nodes.end; node++)
      b->coarse_node_of[node] += b->coarse_node_of[node] == NO_NODE ? 0 : (Node)next;
    for (size_t i = 0, first = nodes.first; i < b->ends[index].count;
         first = b->ends[index].at[i++])
      coarse[next++] = (Span){first, b->ends[index].at[i]};
    RELEASE(b->ends[index]);
  }
  const Span own_nodes = {own_stretch(b, 0).first, own_stretch(b, span_length(b->own)).first};
  ALL_GATHER(communicator, b->coarse_node_of, own_nodes);
  ALL_GATHER(communicator, b->members, own_nodes);
  ALL_GATHER(communicator, coarse, numbers.own);
  *count = (Node)numbers.total;
  return coarse;
}

Nodes order_for_locality(const Graph *graph, Communicator communicator, Nodes *tile_ends) {
  const Node count = graph->node_count;
  const size_t stretches = stretches_for_coarse_nodes(graph);
  const Span own = communicator_part(communicator, stretches);
  Coarsening b = {
      graph, stretches, own, NEW(Node, count), NEW(Node, count), NEW(Indices, span_length(own))};
  parallel_for(communicator.threads, span_length(own), grow_coarse_nodes, &b);
  Node coarse_node_count;
  Span *members = gather_coarse_nodes(&b, communicator, &coarse_node_count);
  Nodes coarse = order_cells(graph, b.coarse_node_of, coarse_node_count, COARSE_NODES_PER_GROUP,
                             communicator),
        order = {0};
  RESERVE(order, (size_t)count + 1);
  for (size_t i = 0; i < coarse.count; i++) {
    const Span span = members[coarse.at[i]];
    APPEND(order, b.members + span.first, span.end - span.first);
    if (tile_ends) PUSH(*tile_ends, (Node)order.count);
  }
  for (Node node = 0; node < count; node++) {
    order.at[order.count] = node;
    order.count += b.coarse_node_of[node] == NO_NODE;
  }
  release(b.coarse_node_of);
  release(b.members);
  release(b.ends);
  release(members);
  RELEASE(coarse);
  return order;
}

void reorder_nodes(uint32_t *by_node, const Node *order, size_t count) {
  uint32_t *former = memcpy(NEW(uint32_t, count), by_node, count * sizeof *by_node);
  for (size_t node = 0; node < count; node++) by_node[node] = former[order[node]];
  release(former);
}
