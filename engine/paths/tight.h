/* The first path from x to y: of the shortest ones with the fewest edges, the one whose nodes come
 * first in the dictionary order of their names. It depends only on the graph and its ends, so
 * searches and trees all give the same.
 *
 * A node or arc is tight if a shortest path takes it. Whoever knows the distances finds the tight
 * nodes from y backward, breadth first, and each keeps its first next node. */
#ifndef DYNDIST_TIGHT_H
#define DYNDIST_TIGHT_H

#include "engine/io/names.h"

#define NOT_TIGHT UINT32_MAX
#define UNTRACED UINT32_MAX

typedef struct {
  Node node;
  uint32_t hops;   /* to the end of the tracing, or UNTRACED */
  uint32_t next;   /* the position of the node that follows, or NOT_TIGHT */
  Weight distance; /* from x */
} TightNode;

/* One thread's. Zeroed at first but for the names; without those, nodes go by their numbers. */
typedef struct {
  const Names *names;
  Indices positions; /* by node; valid where `nodes` agrees */
  VECTOR(TightNode) nodes;
  Indices queue; /* the positions of the traced ones, by rising hops */
  uint64_t arcs_scanned;
} Tight;

/* Whether a path of this length is known: from x to the node, or from the node to y. */
typedef bool (*IsAt)(const void *context, Node node, Weight distance);

/* Any node precedes NO_NODE. */
static inline bool tight_precedes(const Tight *tight, Node a, Node b) {
  return tight->names && b != NO_NODE ? names_precede(tight->names, a, b) : a < b;
}

static inline void tight_begin(Tight *tight, const Graph *graph) {
  FIT_SPARSE(tight->positions, graph->node_count);
  tight->nodes.count = tight->queue.count = 0;
}

static inline uint32_t tight_find(const Tight *tight, Node node) {
  const uint32_t position = tight->positions.at[node];
  return position < tight->nodes.count && tight->nodes.at[position].node == node ? position
                                                                                 : NOT_TIGHT;
}

/* Returns its position. It may be there already. */
static inline uint32_t tight_add(Tight *tight, Node node, Weight distance) {
  const uint32_t known = tight_find(tight, node);
  if (known != NOT_TIGHT) return known;
  return tight->positions.at[node] =
             (uint32_t)PUSH(tight->nodes, (TightNode){node, UNTRACED, NOT_TIGHT, distance});
}

/* Makes it a node at which the traced path may end. */
static inline uint32_t tight_add_end(Tight *tight, Node node, Weight distance) {
  const uint32_t position = tight_add(tight, node, distance);
  tight->nodes.at[position].hops = 0;
  return position;
}

/* For a tight arc from `tail` to the traced node at position `head`. */
static inline void tight_add_arc(Tight *tight, Node tail, Weight distance, uint32_t head) {
  const uint32_t position = tight_add(tight, tail, distance);
  TightNode *nodes = tight->nodes.at, *own = &nodes[position];
  if (own->hops == UNTRACED) {
    own->hops = nodes[head].hops + 1;
    own->next = head;
    PUSH(tight->queue, position);
  } else if (own->hops == nodes[head].hops + 1 &&
             tight_precedes(tight, nodes[head].node, nodes[own->next].node)) {
    own->next = head;
  }
}

/* In a weighted graph: adds the tight nodes after those that it has, as far as `to_y` knows. */
__attribute__((always_inline)) static inline void
tight_spread(Tight *tight, const Graph *graph, Weight length, IsAt to_y, const void *context) {
  for (size_t i = 0; i < tight->nodes.count; i++) {
    const TightNode tail = tight->nodes.at[i];
    const Neighbours list = graph_list(graph, tail.node);
    const Weight *weights = graph_weights(graph, tail.node), left = length - tail.distance;
    for (uint32_t slot = 0; slot < list.degree; slot++)
      if (weights[slot] <= left && to_y(context, list.heads[slot], left - weights[slot]))
        tight_add(tight, list.heads[slot], tail.distance + weights[slot]);
    tight->arcs_scanned += list.degree;
  }
}

static inline bool tight_was_spread_to(const Tight *tight, Node node, Weight distance) {
  const uint32_t position = tight_find(tight, node);
  return position != NOT_TIGHT && tight->nodes.at[position].distance == distance;
}

/* Goes backward from the queue, and appends the first path from x to an end. Returns false if
 * the known distances lead to none. */
__attribute__((always_inline)) static inline bool tight_trace(Tight *tight, const Graph *graph,
                                                              Node x, IsAt from_x,
                                                              const void *context, Nodes *path) {
  for (size_t i = 0; i < tight->queue.count; i++) {
    const uint32_t position = tight->queue.at[i];
    const TightNode head = tight->nodes.at[position];
    if (head.node == x) {
      RESERVE(*path, path->count + head.hops + 1);
      for (uint32_t at = position; at != NOT_TIGHT; at = tight->nodes.at[at].next)
        path->at[path->count++] = tight->nodes.at[at].node;
      return true;
    }
    const Neighbours list = graph_list(graph, head.node);
    const Weight *weights = graph->weighted ? graph_weights_toward(graph, head.node, INWARD) : NULL;
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      const Weight weight = weights ? weights[slot] : 1, distance = head.distance - weight;
      if (weight <= head.distance &&
          (from_x(context, list.heads[slot], distance) ||
           (weights && tight_was_spread_to(tight, list.heads[slot], distance))))
        tight_add_arc(tight, list.heads[slot], distance, position);
    }
    tight->arcs_scanned += list.degree;
  }
  return false;
}

/* The same from y alone. */
__attribute__((always_inline)) static inline bool tight_trace_from(Tight *tight, const Graph *graph,
                                                                   Edge ends, Weight length,
                                                                   IsAt from_x, const void *context,
                                                                   Nodes *path) {
  const uint32_t end = tight_add_end(tight, ends.v, length);
  PUSH(tight->queue, end);
  return tight_trace(tight, graph, ends.u, from_x, context, path);
}

#endif
