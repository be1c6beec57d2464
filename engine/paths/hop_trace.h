/* The first path in hops, where all shortest paths have as many edges. The tight nodes are marked
 * from the path's end backward, and it then takes the first marked neighbour each time. On a grid
 * they fill a rectangle, so the marking must cost no more than a search's step. */
#ifndef DYNDIST_HOP_TRACE_H
#define DYNDIST_HOP_TRACE_H

#include "engine/paths/tight.h"

static inline void hop_trace_begin(Tight *tight, Node node_count) {
  while (tight->in_hops.count)
    tight->in_hops.levels.at[tight->in_hops.list.at[--tight->in_hops.count]] = 0;
  FIT_SPARSE(tight->in_hops.levels, node_count);
  FIT_SPARSE(tight->in_hops.list, (size_t)node_count + 1);
}

static inline bool hop_trace_has(const Tight *tight, Node node, Level level) {
  return tight->in_hops.levels.at[node] == level + 1;
}

/* For a tight node at this distance from x. It may be there already. */
static inline void hop_trace_add(Tight *tight, Node node, Level level) {
  if (!tight->in_hops.levels.at[node]) tight->in_hops.list.at[tight->in_hops.count++] = node;
  tight->in_hops.levels.at[node] = level + 1;
}

/* Adds the neighbours of these listed nodes that are at `level`. Which those are cannot be
 * predicted, so nothing branches on it; and all are asked in a loop of their own, where the loads
 * overlap. */
ALWAYS_INLINE void hop_trace_step(Tight *tight, const Graph *graph, Span listed, Level level,
                                  IsAt from_x, const void *context) {
  const GraphLists lists = graph_lists(graph);
  Level *levels = tight->in_hops.levels.at;
  Node *list = tight->in_hops.list.at;
  size_t count = listed.end, kept = listed.end;
  for (size_t i = listed.first; i < listed.end; i++) {
    const Neighbours neighbours = lists_at(lists, list[i]);
    for (uint32_t slot = 0; slot < neighbours.degree; slot++) {
      const Node head = list[count] = neighbours.heads[slot];
      const Level is_new = !levels[head];
      levels[head] |= -is_new & (level + 1);
      count += is_new;
    }
    tight->arcs_scanned += neighbours.degree;
  }
  for (size_t i = listed.end; i < count; i++) {
    __builtin_prefetch(lists_likely(lists, list[i]));
    levels[list[i]] &= -(Level)from_x(context, list[i], level);
  }
  for (size_t i = listed.end; i < count; i++) {
    list[kept] = list[i];
    kept += levels[list[i]] != 0;
  }
  tight->in_hops.count = kept;
}

/* The first of these nodes that is tight at the level. */
static inline Node hop_trace_first(const Tight *tight, const Node *nodes, size_t count,
                                   Level level) {
  Node first = NO_NODE;
  for (const Node *node = nodes; node < nodes + count; node++)
    if (hop_trace_has(tight, *node, level) && tight_precedes(tight, *node, first)) first = *node;
  return first;
}

/* Appends the first path from x to a node at `end_level`. The nodes from the `first` listed one on
 * are all the tight ones at `level`, and those beyond are listed too. It stops a step short of x,
 * which may be a hub. */
ALWAYS_INLINE void hop_trace(Tight *tight, const Graph *graph, Node x, size_t first, Level level,
                             Level end_level, IsAt from_x, const void *context, Nodes *path) {
  for (; level > 1; level--) {
    const Span listed = {first, tight->in_hops.count};
    hop_trace_step(tight, graph, listed, level - 1, from_x, context);
    first = listed.end;
  }
  if (level) PUSH(*path, x);
  Node node =
      hop_trace_first(tight, tight->in_hops.list.at + first, tight->in_hops.count - first, level);
  PUSH(*path, node);
  while (level < end_level) {
    const Neighbours list = graph_list(graph, node);
    node = hop_trace_first(tight, list.heads, list.degree, ++level);
    PUSH(*path, node);
  }
}

#endif
