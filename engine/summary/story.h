/* A graph and all that then happens to it: first written, an update at a time, and then read, some
 * moments at a time. */
#ifndef DYNDIST_STORY_H
#define DYNDIST_STORY_H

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
} Story;

/* ---- Writing. An update is any calls of the last four, and then a step of `update_count`. ----
 */

/* For the graph at the start, before any update. */
void story_add_first_edge(Story *story, Node u, Node v, Weight weight);

const Incidence *story_incidence(Story *story);

static inline Node story_node_at(const Story *story, uint64_t end) {
  const Edge edge = story->edges.at[end / 2];
  return end % 2 ? edge.v : edge.u;
}

/* An absent one is made if there has been none. */
EdgeId story_edge(Story *story, Node u, Node v);

void story_grow(Story *story, Node node_count);
void story_set(Story *story, EdgeId edge, Weight weight);
void story_isolate(Story *story, Node node);

/* A node also comes back when it gets an edge. */
void story_mark_removed(Story *story, Node node, bool is_removed);

/* Multiplies all weights. */
void story_scale(Story *story, Weight factor);

/* Ends the writing, and renumbers the nodes so that those close in number are close in the graph.
 */
void story_close(Story *story, uint32_t threads);

/* ---- Reading ---- */

typedef struct {
  uint64_t updates, nodes, edges;
  uint64_t lost_edges; /* of those at the start */
} Scene;

/* After so many updates. */
uint64_t story_nodes_after(const Story *story, uint64_t updates);
uint64_t story_removed_after(const Story *story, uint64_t updates);

/* Of its histories, but for their count of moments. */
HistoryShape story_shape(const Story *story);

/* With zones, an edge of an undirected story has a stint for each direction. */
static inline size_t story_stints_per_edge(const Story *story) {
  return story->zone_count && !story->directed ? 2 : 1;
}

/* The stints of the moments that come after each scene's `updates`, which rise. Fills in the rest
 * of the scenes. O(m) and the events since the last call, if that was for earlier moments. */
Stints story_read(Story *story, Scene *scenes, Moment count);

/* Tells stories apart. */
uint64_t story_hash(const Story *story);

void story_release(Story *story);

#endif
