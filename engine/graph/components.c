/* Tarjan's method, on a stack of its own. */
#include "engine/graph/components.h"

#define FINISHED UINT32_MAX

static void list_arcs(StrongComponents *t, Node node_count, const Edges *edges, bool directed) {
  t->starts.count = 0;
  EXTEND(t->starts, (size_t)node_count + 2, 0);
  RESIZE(t->heads, edges->count << !directed);
  size_t *starts = t->starts.at;
  for (size_t i = 0; i < edges->count; i++) {
    starts[edges->at[i].u + 2]++;
    starts[edges->at[i].v + 2] += !directed;
  }
  for (Node node = 0; node < node_count; node++) starts[node + 2] += starts[node + 1];
  for (size_t i = 0; i < edges->count; i++) {
    const Edge edge = edges->at[i];
    t->heads.at[starts[edge.u + 1]++] = edge.v;
    if (!directed) t->heads.at[starts[edge.v + 1]++] = edge.u;
  }
}

static void enter(StrongComponents *t, Node node) {
  t->lowest.at[node] = (uint32_t)PUSH(t->open, node) + 1;
  PUSH(t->visits, (TarjanVisit){node, t->lowest.at[node], t->starts.at[node]});
}

static void leave(StrongComponents *t) {
  const TarjanVisit visit = t->visits.at[--t->visits.count];
  if (t->lowest.at[visit.node] < visit.position) return;
  const Node component = (Node)PUSH(t->sizes, (Node)t->open.count + 1 - visit.position);
  while (t->open.count >= visit.position) {
    const Node node = t->open.at[--t->open.count];
    t->lowest.at[node] = FINISHED;
    t->component_of.at[node] = component;
  }
}

/* An arc to a new node is looked at again after that node's visit. */
static void step(StrongComponents *t) {
  TarjanVisit *visit = &t->visits.at[t->visits.count - 1];
  uint32_t *lowest = t->lowest.at;
  for (; visit->slot < t->starts.at[visit->node + 1]; visit->slot++) {
    const Node head = t->heads.at[visit->slot];
    if (!lowest[head]) {
      enter(t, head);
      return;
    }
    lowest[visit->node] = MIN(lowest[visit->node], lowest[head]);
  }
  leave(t);
}

void strong_components_find(StrongComponents *found, Node node_count, const Edges *edges,
                            bool directed) {
  list_arcs(found, node_count, edges, directed);
  found->sizes.count = found->lowest.count = 0;
  EXTEND(found->lowest, node_count, 0);
  RESIZE(found->component_of, node_count);
  for (Node node = 0; node < node_count; node++) {
    if (!found->lowest.at[node]) enter(found, node);
    while (found->visits.count) step(found);
  }
}

StrongComponents strong_components_of(const Graph *graph) {
  Edges arcs = {0};
  for (Node node = 0; node < graph->node_count; node++)
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++)
      if (graph_weight(graph, node, slot) != NO_WEIGHT)
        PUSH(arcs, (Edge){node, graph_neighbours(graph, node)[slot]});
  StrongComponents found = {0};
  strong_components_find(&found, graph->node_count, &arcs, true);
  RELEASE(arcs);
  return found;
}

void strong_components_release(StrongComponents *found) {
  RELEASE(found->component_of);
  RELEASE(found->sizes);
  RELEASE(found->starts);
  RELEASE(found->heads);
  RELEASE(found->open);
  RELEASE(found->lowest);
  RELEASE(found->visits);
}
