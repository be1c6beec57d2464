/* A graph and all that then happens to it: first written, an update at a time, and then read, some
 * moments at a time. */
#ifndef DYNDIST_TEMPORAL_GRAPH_H
#define DYNDIST_TEMPORAL_GRAPH_H

#include "engine/base/table.h"
#include "engine/summary/history.h"

/* An edge that exists at some time; in a directed graph, an arc. */
typedef uint32_t EdgeId;

typedef struct {
  uint64_t update; /* how many came before its own */
  uint64_t edge;
  Weight weight;
} Event;

/* The edges at each node, as linked lists of their ends: 2 * edge is at u, and the next at v. */
#define NO_END UINT64_MAX
typedef struct {
  Words first, next;
} Incidence;

/* From an update on, so many nodes are cut off. */
typedef struct {
  uint64_t update, removed;
} Removals;

typedef struct {
  bool weighted, directed;
  Node node_count;
  Node zone_count; /* zones are the first nodes */
  Edges edges;
  size_t first_edge_count;
  bool has_former_order; /* of its nodes and edges: that of release 0.2.0 */
  Weights first_weights;
  VECTOR(Event) events;
  Words births; /* of each node that was not there at first, as an event's `update` */
  uint64_t update_count;
  uint64_t node_update_count; /* of those, the ones that cut off a node or restore it */
  VECTOR(Removals) removals;
  VECTOR(bool) is_removed; /* by node, while it is written; empty until one is */

  Weights weights; /* after `played` events; NO_WEIGHT for an absent edge */
  size_t played;
  Table edge_by_ends; /* these two are made when they are first needed */
  Incidence incidence;
} TemporalGraph;

/* ---- Writing. An update is any calls of the last four, and then a step of `update_count`. ----
 */

/* For the graph at the start, before any update. */
void temporal_add_first_edge(TemporalGraph *temporal, Node u, Node v, Weight weight);

const Incidence *temporal_incidence(TemporalGraph *temporal);

static inline Node temporal_node_at(const TemporalGraph *temporal, uint64_t end) {
  const Edge edge = temporal->edges.at[end / 2];
  return end % 2 ? edge.v : edge.u;
}

/* An absent one is made if there has been none. */
EdgeId temporal_edge(TemporalGraph *temporal, Node u, Node v);

void temporal_grow(TemporalGraph *temporal, Node node_count);
void temporal_set(TemporalGraph *temporal, EdgeId edge, Weight weight);
void temporal_isolate(TemporalGraph *temporal, Node node);

/* A node also comes back when it gets an edge. */
void temporal_mark_removed(TemporalGraph *temporal, Node node, bool is_removed);

/* Multiplies all weights. */
void temporal_scale(TemporalGraph *temporal, Weight factor);

/* Ends the writing, and renumbers the nodes so that those close in number are close in the graph.
 */
void temporal_close(TemporalGraph *temporal, uint32_t threads);

/* ---- Reading ---- */

typedef struct {
  uint64_t updates, nodes, edges;
  uint64_t lost_edges; /* of those at the start */
} Totals;

/* After so many updates. */
uint64_t temporal_nodes_after(const TemporalGraph *temporal, uint64_t updates);
uint64_t temporal_removed_after(const TemporalGraph *temporal, uint64_t updates);

/* Of its histories, but for their count of moments. */
HistoryShape temporal_shape(const TemporalGraph *temporal);

/* With zones, an edge of an undirected temporal graph has a timed edge for each direction. */
static inline size_t temporal_timed_edges_per_edge(const TemporalGraph *temporal) {
  return temporal->zone_count && !temporal->directed ? 2 : 1;
}

/* The timed edges of the moments that come after these `updates`, which rise. Fills in the rest
 * of the totals. O(m) and the events since the last call, if that was for earlier moments. */
TimedEdges temporal_read(TemporalGraph *temporal, Totals *all_totals, Moment count);

/* Tells temporal graphs apart. */
uint64_t temporal_hash(const TemporalGraph *temporal);

void temporal_release(TemporalGraph *temporal);

#endif
