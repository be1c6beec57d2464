/* Carries updates out, on the core's graph or on its pieces, and lets the method hear of them. */
#ifndef DYNDIST_UPDATES_H
#define DYNDIST_UPDATES_H

#include "comm/feed/answering.h"

typedef struct {
  Answering *answering;
  uint64_t edge_count; /* of the graph with its pieces */
  Nodes neighbours;    /* scratch */
} Updates;

static inline Timeline *updates_timeline(const Updates *updates) {
  return stage_timeline(updates->answering->stage, TIMELINE_GRAPH);
}

static inline Core *updates_core(const Updates *updates) {
  return &updates->answering->stage->executor.shard.core;
}

/* Now; NO_WEIGHT if the edge is absent. */
Weight updates_weight(Updates *updates, Node u, Node v);

/* Inserts, reweighs or (with NO_WEIGHT) deletes the edge between two nodes. Returns whether that
 * changed anything. */
bool updates_set(Updates *updates, Node u, Node v, Weight weight);

/* Appends the nodes that have an edge to or from it. */
void updates_list_neighbours(Updates *updates, Node node, Nodes *neighbours);

/* Calls `visit` for each edge, or for each arc if the graph is directed. */
typedef void (*ArcVisitor)(void *context, Edge ends, Weight weight);
void updates_visit_arcs(const Updates *updates, ArcVisitor visit, void *context);

/* Returns how many edges it has deleted. */
uint64_t updates_isolate(Updates *updates, Node node);

/* Multiplies all weights, while no query is held. */
void updates_scale(Updates *updates, Weight factor);

/* Before a query: pieces and their shortcuts follow their edges only then. */
void updates_refresh(Updates *updates);

/* Before nodes are added, or edges changed. */
void updates_make_room(Updates *updates);

#endif
