/* Recursive bisection of the graph of cells: find two far-apart cells by breadth-first search, sort
 * by which of them is nearer, and cut in the middle. */
#include "engine/graph/ordering.h"

enum { BLOB_NODES = 64, BLOBS_PER_GROUP = 4 };

typedef struct {
  Graph cells;
  uint32_t group;
  Node *queue;
  Level *level, *first_level;
  uint64_t *keys;
} Bisection;

/* Between sweeps every level is 0, which keeps a sweep inside the part that it has unmarked. */
static void sweep_part(Bisection *b, const Node *part, size_t count, Node start) {
  for (size_t i = 0; i < count; i++) b->level[part[i]] = NO_LEVEL;
  size_t end = 0, unreached = 0;
  for (size_t next = 0; next < count; next++) {
    if (next == end) {
      while (b->level[start] != NO_LEVEL) start = part[unreached++];
      b->level[start] = end ? b->level[b->queue[end - 1]] + 1 : 0;
      b->queue[end++] = start;
    }
    const Node cell = b->queue[next], *heads = graph_neighbours(&b->cells, cell);
    for (uint32_t slot = 0; slot < graph_degree(&b->cells, cell); slot++) {
      if (b->level[heads[slot]] != NO_LEVEL) continue;
      b->level[heads[slot]] = b->level[cell] + 1;
      b->queue[end++] = heads[slot];
    }
  }
}

static void sort_along_axis(Bisection *b, Node *part, size_t count) {
  sweep_part(b, part, count, part[0]);
  sweep_part(b, part, count, b->queue[count - 1]);
  for (size_t i = 0; i < count; i++) b->first_level[part[i]] = b->level[part[i]];
  sweep_part(b, part, count, b->queue[count - 1]);
  for (size_t i = 0; i < count; i++) {
    const Node cell = part[i];
    b->keys[i] = (uint64_t)(count + b->first_level[cell] - b->level[cell]) << 32 | cell;
    b->level[cell] = 0;
  }
  qsort(b->keys, count, sizeof *b->keys, compare_words);
  for (size_t i = 0; i < count; i++) part[i] = (Node)b->keys[i];
}

static void bisect(Bisection *b, Node *part, size_t count) {
  if (count <= b->group) return;
  sort_along_axis(b, part, count);
  const size_t half = (count + b->group - 1) / b->group / 2 * b->group;
  bisect(b, part, half);
  bisect(b, part + half, count - half);
}

static Graph graph_of_cells(const Graph *graph, const Node *cell_of, Node cell_count) {
  Edges edges = {0};
  for (Node node = 0; node < graph->node_count; node++) {
    const Node *heads = graph_neighbours(graph, node);
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      const Edge edge = {cell_of[node], cell_of[heads[slot]]};
      if (edge.u < edge.v && edge.v != NO_NODE) PUSH(edges, edge);
    }
  }
  Graph cells = graph_from_edges(cell_count, edges.at, edges.count);
  RELEASE(edges);
  return cells;
}

Nodes order_cells(const Graph *graph, const Node *cell_of, Node cell_count, uint32_t group) {
  Nodes order = {0};
  RESIZE(order, cell_count);
  for (Node cell = 0; cell < cell_count; cell++) order.at[cell] = cell;
  Bisection bisection = {.cells = graph_of_cells(graph, cell_of, cell_count),
                         .group = group,
                         .queue = NEW(Node, cell_count),
                         .level = NEW(Level, cell_count),
                         .first_level = NEW(Level, cell_count),
                         .keys = NEW(uint64_t, cell_count)};
  bisect(&bisection, order.at, cell_count);
  graph_release(&bisection.cells);
  release(bisection.queue);
  release(bisection.level);
  release(bisection.first_level);
  release(bisection.keys);
  return order;
}

/* Cuts the graph into breadth-first blobs. Lists the nodes blob by blob, and where each begins. */
static Indices grow_blobs(const Graph *graph, Node *blob_of, Node *members) {
  Indices starts = {0};
  uint32_t end = 0;
  for (Node seed = 0; seed < graph->node_count; seed++) {
    if (blob_of[seed] != NO_NODE || !graph_degree(graph, seed)) continue;
    const Node blob = (Node)starts.count;
    const uint32_t begin = end;
    PUSH(starts, begin);
    blob_of[seed] = blob;
    members[end++] = seed;
    for (uint32_t next = begin; next < end && end - begin < BLOB_NODES; next++) {
      const Node *heads = graph_neighbours(graph, members[next]);
      for (uint32_t slot = 0; slot < graph_degree(graph, members[next]); slot++) {
        if (blob_of[heads[slot]] != NO_NODE) continue;
        blob_of[heads[slot]] = blob;
        members[end++] = heads[slot];
      }
    }
  }
  PUSH(starts, end);
  return starts;
}

Nodes order_for_locality(const Graph *graph) {
  const Node count = graph->node_count;
  Node *blob_of = memset(NEW(Node, count), 0xff, count * sizeof(Node)), *members = NEW(Node, count);
  Indices starts = grow_blobs(graph, blob_of, members);
  Nodes blobs = order_cells(graph, blob_of, (Node)starts.count - 1, BLOBS_PER_GROUP), order = {0};
  RESERVE(order, count);
  for (size_t i = 0; i < blobs.count; i++) {
    const uint32_t *start = &starts.at[blobs.at[i]];
    APPEND(order, members + start[0], start[1] - start[0]);
  }
  for (Node node = 0; node < count; node++)
    if (blob_of[node] == NO_NODE) PUSH(order, node);
  release(blob_of);
  release(members);
  RELEASE(starts);
  RELEASE(blobs);
  return order;
}
