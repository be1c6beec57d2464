/* A graph at a few hundred moments at once. Each arc says when it exists, so any number of threads
 * read any moments with no state of their own. */
#ifndef DYNDIST_HISTORY_H
#define DYNDIST_HISTORY_H

#include "engine/graph/graph.h"

typedef uint32_t Moment;
enum { MOST_MOMENTS = 255 };

/* The moments from `first` on, `count` of them. */
typedef struct {
  uint8_t first, count;
} Lifetime;

static inline bool lives_at(Lifetime life, Moment moment) {
  return moment - life.first < life.count;
}

/* An edge, for as long as it keeps one weight. */
typedef struct {
  Node u, v;
  Weight weight;
  Lifetime life;
  uint8_t unused[6]; /* so that a message has no padding */
} TimedEdge;
typedef VECTOR(TimedEdge) TimedEdges;

typedef struct {
  Node head;
  Lifetime life;
} Arc;

typedef struct {
  size_t *starts; /* by node, and one more */
  Arc *arcs;
  Weight *weights; /* beside the arcs, if there are any but 1 */
} ArcLists;

/* A second copy of the lists of up to BLOCK_SLOTS arcs, at a place that follows from the node
 * alone. That spares a search of a sparse graph half its cache misses and most of its branches.
 * Spare slots hold loops that never exist; a longer list's first head is NO_NODE. */
typedef struct {
  Node (*heads)[BLOCK_SLOTS];
  Lifetime (*lives)[BLOCK_SLOTS];
} ShortLists;

/* The timed edges that begin, or end, between one moment and the next, in order of time. */
typedef struct {
  TimedEdge *timed_edges;
  size_t before[MOST_MOMENTS]; /* how many come before each moment */
} Turnover;

/* Zones are split as in engine/graph/zones.h, but with no arc between the halves. They are the
 * first nodes, and their arrivals the last. */
typedef struct {
  Node node_count;
  Moment moment_count;
  uint32_t weighted, directed;
  Node zone_count;
} HistoryShape;

/* The node itself, unless it is a zone. No pair is made of a node and its arrival. */
static inline Node arrival_in(HistoryShape shape, Node node) {
  return node < shape.zone_count ? node + shape.node_count - shape.zone_count : node;
}

typedef struct {
  HistoryShape shape;
  TimedEdges timed_edges;
  ArcLists lists[DIRECTIONS]; /* the same twice, unless it is directed */
  ShortLists short_lists;     /* outward, if it has no weights */
  Turnover beginnings, endings;
} History;

/* Copies the timed edges. O(n + timed edges). */
History history_create(HistoryShape shape, const TimedEdge *timed_edges, size_t count);
void history_release(History *history);

/* One moment's graph, with weights. */
Graph history_graph(const History *history, Moment moment);

#endif
