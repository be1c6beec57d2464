#include "tests/support/reference.h"

#include "engine/graph/building.h"

#include "tests/support/testing.h"

static size_t position(const Nodes *list, Node node) {
  size_t at = 0;
  while (at < list->count && list->at[at] != node) at++;
  return at;
}

bool reference_has(const Reference *graph, Node u, Node v) {
  return position(&graph->lists.at[u], v) < graph->lists.at[u].count;
}

static void set_arc(Nodes *list, Node head, bool present) {
  const size_t at = position(list, head);
  if (present && at == list->count) PUSH(*list, head);
  if (!present && at < list->count) list->at[at] = list->at[--list->count];
}

void reference_set(Reference *graph, Node u, Node v, bool present) {
  EXTEND(graph->lists, (size_t)MAX(u, v) + 1, 0);
  if (u == v) return;
  set_arc(&graph->lists.at[u], v, present);
  set_arc(&graph->lists.at[v], u, present);
}

void reference_apply(Reference *graph, dyndist_op op) {
  if (op.kind == DYNDIST_DELETE || op.kind == DYNDIST_INSERT)
    reference_set(graph, op.u, op.v, op.kind == DYNDIST_INSERT);
  while (op.kind == DYNDIST_ISOLATE && graph->lists.at[op.u].count)
    reference_set(graph, op.u, graph->lists.at[op.u].at[0], false);
}

const Level *reference_levels(Reference *graph, Node source) {
  graph->levels.count = graph->queue.count = 0;
  EXTEND(graph->levels, graph->lists.count, 0xff);
  Level *levels = graph->levels.at;
  levels[source] = 0;
  PUSH(graph->queue, source);
  for (size_t next = 0; next < graph->queue.count; next++) {
    const Node node = graph->queue.at[next];
    const Nodes *list = &graph->lists.at[node];
    for (size_t i = 0; i < list->count; i++) {
      if (levels[list->at[i]] != NO_LEVEL) continue;
      levels[list->at[i]] = levels[node] + 1;
      PUSH(graph->queue, list->at[i]);
    }
  }
  return levels;
}

Edges reference_edges(const Reference *graph) {
  Edges edges = {0};
  for (Node u = 0; u < reference_size(graph); u++)
    for (size_t i = 0; i < graph->lists.at[u].count; i++)
      if (u < graph->lists.at[u].at[i]) PUSH(edges, (Edge){u, graph->lists.at[u].at[i]});
  return edges;
}

Graph reference_to_graph(const Reference *graph) {
  const Edges edges = reference_edges(graph);
  return graph_from_edges(reference_size(graph), edges.at, edges.count, communicator_self(1));
}

bool reference_random_edge(const Reference *graph, uint64_t *seed, Edge *edge) {
  const Node size = reference_size(graph), start = draw(seed, size);
  for (Node i = 0; i < size; i++) {
    const Node u = (start + i) % size;
    const Nodes *list = &graph->lists.at[u];
    if (!list->count) continue;
    *edge = (Edge){u, list->at[draw(seed, list->count)]};
    return true;
  }
  return false;
}

static void join_grid(Reference *graph, Node node, Node width) {
  if (node % width) reference_set(graph, node, node - 1, true);
  if (node >= width) reference_set(graph, node, node - width, true);
}

/* Each junction has four more nodes: two on the way to the junction before it, one on the way to
 * the junction above, and a dead end. */
static void join_roads(Reference *graph, Node node, uint64_t *seed) {
  enum { EACH = 5 };
  Node side = 1;
  while (EACH * side * side < reference_size(graph)) side++;
  const Node role = node % EACH, junction = node - role;
  if (role)
    reference_set(graph, node,
                  role == 2   ? node - 1
                  : role == 4 ? junction + draw(seed, 4)
                              : junction,
                  true);
  if (role == 2 && junction / EACH % side && draw(seed, 8))
    reference_set(graph, node, junction - EACH, true);
  if (role == 3 && junction >= EACH * side && draw(seed, 4))
    reference_set(graph, draw(seed, 4) ? node : junction, junction - EACH * side, true);
  if (role == 4 && !draw(seed, 6)) reference_set(graph, node, junction + draw(seed, 4), true);
}

/* Joins `node` to earlier ones. */
static void join(Reference *graph, Family family, Node node, uint64_t *seed) {
  enum { TOOTH = 5, CLIQUE = 14 };
  Node side = 1;
  switch (family) {
  case FAMILY_CYCLE:
  case FAMILY_PATH: join_grid(graph, node, 1); break;
  case FAMILY_COMB: reference_set(graph, node, node % TOOTH ? node - 1 : node - TOOTH, true); break;
  case FAMILY_STRIP: join_grid(graph, node, 3); break;
  case FAMILY_GRID:
    while (side * side < reference_size(graph)) side++;
    join_grid(graph, node, side);
    break;
  case FAMILY_ROADS: join_roads(graph, node, seed); break;
  case FAMILY_SPARSE:
    for (uint32_t links = draw(seed, 4); links > 0; links--)
      reference_set(graph, node, draw(seed, node), true);
    break;
  case FAMILY_DENSE:
    for (Node other = 0; other < node; other++) reference_set(graph, node, other, draw(seed, 2));
    break;
  case FAMILY_CLIQUE_CHAIN:
    for (Node back = 1; back <= MIN(node, CLIQUE); back++)
      reference_set(graph, node, node - back, draw(seed, 5));
    break;
  default:
    for (Node hub = 0; hub < MIN(node, 4); hub++) reference_set(graph, node, hub, draw(seed, 4));
    reference_set(graph, node, draw(seed, node), true);
  }
}

Reference reference_make(Family family, Node node_count, uint64_t seed) {
  Reference graph = {0};
  EXTEND(graph.lists, node_count, 0);
  for (Node node = 1; node < node_count; node++) join(&graph, family, node, &seed);
  if (family == FAMILY_CYCLE && node_count) reference_set(&graph, 0, node_count - 1, true);
  return graph;
}
