/* The queries that have been gathered and not yet answered. Each is at home on the rank that has
 * read it, which keeps what is known of it. */
#ifndef DYNDIST_WINDOW_H
#define DYNDIST_WINDOW_H

#include "comm/executor/executor.h"
#include "engine/query/stretch.h"

/* Queries in a window. Short ones stay in cache; long ones spread the cost of visiting a bundle,
 * and of building it again if it was not kept. */
enum { SHORT_WINDOW = 1 << 14, LONG_WINDOW = 1 << 17, LONGEST_WINDOW = 1 << 20 };

/* They bound the memory of the update log. */
enum { WINDOW_CHANGES = 1 << 16 };

/* A window aims to have this many nodes in its paths; a shard makes room for a few times more. */
enum { WINDOW_PATH_NODES = 1 << 20, SHARD_WALK_NODES = 4 * WINDOW_PATH_NODES };

typedef struct {
  Walk best;          /* from x to y so far, among the window's walk nodes */
  Span before, after; /* among its climbed nodes. If x is y, they are the whole path */
} Path;

/* For two ends in one piece that has several exits: the way between them that stays in it. */
typedef struct {
  size_t query;
  Weight length;
  Span nodes; /* among the climbed ones, if it wants a path */
} InnerWay;

typedef struct {
  /* These are the same on all ranks. No answer depends on the limits. */
  size_t size, most_paths, most_changes;
  size_t last_count; /* of the last window, if its paths had filled it; else 0 */
  bool has_bounds;   /* in place of distances */
  VECTOR(Segment) segments;
  size_t count, path_count;
  Span asked; /* the numbers of the queries that are being answered */

  /* The rank's own queries. An end that has one exit has climbed to it. */
  Rank rank;
  Probes queries;
  Weights climbs;        /* from the ends to x and y */
  Weights distances;     /* from x to y, at most */
  VECTOR(Bounds) bounds; /* likewise */
  Indices path_of;       /* as far as the last that wants one */
  VECTOR(Path) paths;
  Indices open; /* those that are asked and not settled, in order */
  VECTOR(InnerWay) inner_ways;
  Nodes climbed_nodes, walk_nodes;
  Indices walk_positions;
} Window;

void window_init(Window *window, const Executor *executor, bool has_bounds);

/* How many more such queries it takes; at least one, unless it is full. */
size_t window_room(const Window *window, bool wants_paths);

static inline bool window_is_full(const Window *window) {
  return window->count >= window->size || window->path_count >= window->most_paths;
}

/* Some queries in a row, at the present time. */
typedef struct {
  Rank home;
  const Edge *ends; /* on that rank. NO_NODE stands for an unknown node */
  size_t count;
  bool wants_paths;
} QueryRun;

/* The core must be fresh. */
void window_add(Window *window, Shard *shard, QueryRun run);

/* Forgets what is known of these queries, and opens those that are not trivial. */
void window_ask(Window *window, Span numbers);

/* The segment of the query with this number. */
size_t window_segment_of(const Window *window, size_t number);

/* How many of these probes, which are in order, come before the segment. */
size_t probes_before(const Probe *probes, size_t count, size_t segment);

/* The rank's own queries among these. */
Span window_own(const Window *window, Span numbers);

static inline size_t window_segment_end(const Window *window, size_t segment) {
  return segment + 1 < window->segments.count ? window->segments.at[segment + 1].first
                                              : window->count;
}

/* Of the query with this number. */
static inline Time window_time(const Window *window, size_t number, TimelineId timeline) {
  return window->segments.at[window_segment_of(window, number)].times[timeline];
}

/* Those between the first and the last query that is asked. */
static inline Span window_changes(const Window *window, TimelineId timeline) {
  return (Span){window_time(window, window->asked.first, timeline),
                window_time(window, window->asked.end - 1, timeline)};
}

static inline const Segment *window_segment(const Window *window, size_t query) {
  return &window->segments.at[window->queries.at[query].segment];
}

/* From its own ends; NO_WEIGHT if there is no path. */
static inline Weight window_distance(const Window *window, size_t query) {
  return weight_sum(window->has_bounds ? weight_of_level(window->bounds.at[query].upper)
                                       : window->distances.at[query],
                    window->climbs.at[query]);
}

/* Takes the queries that their bounds settle off the open list. */
void window_close_settled(Window *window, Stretch stretch);

/* Keeps the walk, whose probe is the query, if it is the best so far. */
void window_offer_walk(Window *window, const Shard *shard, Walk walk, const Node *nodes);

/* Appends the nodes of a settled query that has a path. */
void window_append_path(const Window *window, size_t query, Nodes *nodes);

/* Also fits the number of paths in the next window to the nodes that these had. */
void window_clear(Window *window, uint64_t path_nodes);

#endif
