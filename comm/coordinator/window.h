/* The queries that have been gathered and not yet answered, with what is known of each. */
#ifndef DYNDIST_WINDOW_H
#define DYNDIST_WINDOW_H

#include "comm/transport/message.h"
#include "engine/graph/fringe.h"
#include "engine/query/stretch.h"
#include "engine/shard/scale.h"

#define NO_WALK UINT32_MAX

/* Queries in a window. Small ones stay in cache; large ones spread the cost of visiting a bundle,
 * and of building it again if it was not kept. With more threads they are larger still, since a
 * bundle's cost varies less over a long window, and every round waits for the dearest. */
enum { SMALL_WINDOW = 1 << 14, LARGE_WINDOW = 1 << 17, LARGEST_WINDOW = 1 << 20 };

typedef struct {
  Time times[TIMELINES];
  Node x, y;
  Bounds bounds;
  uint8_t climbed; /* the edges from its ends to x and y, through the fringe */
  uint32_t walk;   /* where its best walk is kept, if it wants a path */
} Query;

typedef struct {
  Nodes best; /* from x to y */
  Climb to_x, to_y;
} Walk;

typedef struct {
  size_t size;
  VECTOR(Query) queries;
  Indices open; /* the queries that are not settled, in order */
  VECTOR(Walk) walks;
  uint32_t walk_count;
  Indices walk_positions;
} Window;

/* Adds a query from u to v. NO_NODE stands for an unknown node. */
void window_add(Window *window, const Fringe *fringe, const Timeline *timelines, Node u, Node v,
                bool wants_path);

bool window_is_full(const Window *window);

static inline void window_widen(Window *window, size_t workers) {
  window->size = MIN(LARGE_WINDOW * workers, LARGEST_WINDOW);
}

static inline Query *window_open_query(const Window *window, size_t index) {
  return &window->queries.at[window->open.at[index]];
}

static inline Probe probe_for(const Query *query, TimelineId timeline, Level limit) {
  return (Probe){query->times[timeline], query->x, query->y, limit, query->walk != NO_WALK};
}

/* Takes in a rank's bounds and walks. `sent` has the query of each of its probes. */
void window_merge_reply(Window *window, Reader *reply, const uint32_t *sent);

/* Takes the queries that their bounds settle off the open list. */
void window_close_settled(Window *window, Stretch stretch);

/* Replaces `path` by a settled query's nodes, which are none if there is no path. */
void window_take_path(Window *window, const Query *query, Node node_count, Nodes *path);

void window_clear(Window *window);

#endif
