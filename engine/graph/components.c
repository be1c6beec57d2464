/* Tarjan's method, on a stack of its own. */
#include "engine/graph/components.h"

#define FINISHED UINT32_MAX

typedef struct {
  Node node;
  uint32_t slot;
  uint32_t position; /* from 1, among the open nodes */
} Visit;

typedef struct {
  const Graph *graph;
  uint32_t *lowest; /* by node: the least position that it is known to reach; 0 before its visit */
  Nodes open;
  VECTOR(Visit) visits;
  Nodes *sizes;
  Node *component_of;
} Tarjan;

static void enter(Tarjan *t, Node node) {
  t->lowest[node] = (uint32_t)PUSH(t->open, node) + 1;
  PUSH(t->visits, (Visit){node, 0, t->lowest[node]});
}

static void leave(Tarjan *t) {
  const Visit visit = t->visits.at[--t->visits.count];
  if (t->lowest[visit.node] < visit.position) return;
  const Node component = (Node)PUSH(*t->sizes, (Node)t->open.count + 1 - visit.position);
  while (t->open.count >= visit.position) {
    const Node node = t->open.at[--t->open.count];
    t->lowest[node] = FINISHED;
    if (t->component_of) t->component_of[node] = component;
  }
}

/* An arc to a new node is looked at again after that node's visit. */
static void step(Tarjan *t) {
  Visit *visit = &t->visits.at[t->visits.count - 1];
  const Neighbours list = graph_list(t->graph, visit->node);
  for (; visit->slot < list.degree; visit->slot++) {
    const Node head = list.heads[visit->slot];
    if (graph_weight(t->graph, visit->node, visit->slot) == NO_WEIGHT) continue;
    if (!t->lowest[head]) {
      enter(t, head);
      return;
    }
    t->lowest[visit->node] = MIN(t->lowest[visit->node], t->lowest[head]);
  }
  leave(t);
}

void graph_strong_components(const Graph *graph, Nodes *sizes, Node *component_of) {
  Tarjan t = {.graph = graph, .lowest = NEW(uint32_t, graph->node_count), .sizes = sizes};
  t.component_of = component_of;
  sizes->count = 0;
  for (Node node = 0; node < graph->node_count; node++) {
    if (!t.lowest[node]) enter(&t, node);
    while (t.visits.count) step(&t);
  }
  release(t.lowest);
  RELEASE(t.open);
  RELEASE(t.visits);
}
