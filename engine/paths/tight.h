/* The first path from x to y: of the shortest ones with the fewest edges, the one whose nodes come
 * first in the dictionary order of their names. It depends only on the graph and its ends, so
 * searches and trees all give the same.
 *
 * A node or arc is tight if a shortest path takes it. Whoever knows the distances finds the tight
 * nodes from y backward, breadth first, and each keeps its first next node. Graphs in hops have a
 * quicker way, in hop_trace.h. */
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
  Indices queue;   /* the positions of the traced ones, by rising hops */
  struct {         /* for hop_trace.h */
    Levels levels; /* by node: one more than its distance from x if it is listed, else 0 */
    Nodes list;
    size_t count;
  } in_hops;
  uint64_t arcs_scanned;
} Tight;

/* Whether a path of this length is known: from x to the node, or from the node to y. */
typedef bool (*IsAt)(const void *context, Node node, Weight distance);

/* Any node precedes NO_NODE. */
static inline bool tight_precedes(const Tight *tight, Node a, Node b) {
  return tight->names && b != NO_NODE ? names_precede(tight->names, a, b) : a < b;
}

static inline void tight_begin(Tight *tight, Node node_count) {
  FIT_SPARSE(tight->positions, node_count);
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

/* Appends the nodes from this traced one to the end. */
static inline void tight_append_path(const Tight *tight, uint32_t position, Nodes *path) {
  RESERVE(*path, path->count + tight->nodes.at[position].hops + 1);
  for (; position != NOT_TIGHT; position = tight->nodes.at[position].next)
    path->at[path->count++] = tight->nodes.at[position].node;
}

/* Makes y the one end, from which the tracing begins. */
static inline void tight_start_at(Tight *tight, Node y, Weight length) {
  const uint32_t end = tight_add(tight, y, length);
  tight->nodes.at[end].hops = 0;
  PUSH(tight->queue, end);
}

#endif
