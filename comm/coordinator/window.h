/* The queries that have been gathered and not yet answered, with what is known of each. */
#ifndef DYNDIST_WINDOW_H
#define DYNDIST_WINDOW_H

#include "comm/transport/message.h"
#include "engine/graph/pendants.h"
#include "engine/query/profile.h"
#include "engine/query/stretch.h"
#include "engine/shard/scale.h"

#define NO_WALK UINT32_MAX

/* Queries in a window. Small ones stay in cache; large ones spread the cost of visiting a bundle,
 * and of building it again if it was not kept. With more threads they are larger still, since a
 * bundle's cost varies less over a long window, and every round waits for the dearest. */
enum { SMALL_WINDOW = 1 << 14, LARGE_WINDOW = 1 << 17, LARGEST_WINDOW = 1 << 20 };

/* Where rank 0 deals, a longer window may go off once so many queries wait. Near the stream's end,
 * it does so at the second size. */
enum { DEALT_WINDOW = 2 * LARGEST_WINDOW, LATE_WINDOW = 2 * DEALT_WINDOW };

typedef struct {
  uint32_t times[TIMELINES]; /* from the window's start */
  Node x, y;
  Bounds bounds;
  uint32_t climbed; /* the edges from its ends to x and y, through the pendant trees */
  uint32_t walk;    /* where its best walk is kept, if it wants a path */
} Query;

/* Beside a query in a weighted graph, whose bounds are then only the hops that its distance stands
 * for. */
typedef struct {
  Weight distance, climbed;
} Trip;

typedef struct {
  size_t start, count; /* of the best walk from x to y so far, among the window's walk nodes */
  Weight length;
  uint64_t rank;
  Level limit;   /* no walk of this length or more is wanted */
  WalkKind kind; /* that a search must give */
  Climb to_x, to_y;
} Walk;

/* How the window that fills takes queries. */
typedef struct {
  size_t size, most_walks;
  size_t stride;      /* the method sees the queries this many at a time, unless one wants a path */
  bool packs_at_once; /* the method puts nearly all off, and takes them as `fresh` ones */
} Intake;

typedef struct {
  Intake intake;
  void *sitting;          /* what the method keeps with it, wherever it is moved */
  size_t waiting;         /* the queries that it has put off */
  Time starts[TIMELINES]; /* the times of its first query */
  const Profile *gauge;   /* null, unless the graph is weighted */
  /* Of the queries that the method has seen, only a number each: the distance, or, while one waits,
   * what it has climbed. A query's ticket is its position among these and the others after them. */
  Weights packed;
  size_t away;      /* how many of those a depot has instead; it is all or none */
  CellProbes fresh; /* the last of those, if the method has not seen them. They have no places */
  VECTOR(Query) queries;
  VECTOR(Trip) trips;
  Indices open; /* the queries that are not settled, in order */
  VECTOR(Walk) walks;
  Nodes walk_nodes;
  Indices walk_positions;
} Window;

/* A window aims to have this many nodes in its paths; a shard makes room for a few times more. */
enum { WINDOW_PATH_NODES = 1 << 20, SHARD_WALK_NODES = 4 * WINDOW_PATH_NODES };

void window_init(Window *window, const Profile *gauge);

static inline size_t window_count(const Window *window) {
  return window->packed.count + window->away + window->queries.count;
}

/* To reserve for a list that grows with the window, and now needs this many items. Growing by steps
 * would copy a long one, or break up its huge pages. */
static inline size_t window_room_for(const Window *window, size_t count) {
  return count < SMALL_WINDOW ? count : MAX(count, window->intake.size);
}

/* Adds a query from u to v. NO_NODE stands for an unknown node, and passes through the pendant
 * trees. */
void window_add(Window *window, const Pendants *pendants, const Timeline *timelines, Edge ends,
                bool wants_path);

/* The same for several between known nodes, that want no path. */
void window_add_distances(Window *window, const Pendants *pendants, const Timeline *timelines,
                          const Edge *ends, size_t count);

static inline size_t window_unseen(const Window *window) {
  return window->fresh.count + window->queries.count;
}

/* How many of those leave it short of its size and of a stride. */
static inline size_t window_room(const Window *window) {
  const size_t size = window->intake.size,
               stride = window->walks.count ? SIZE_MAX : window->intake.stride;
  return MIN(size - MIN(size, window_count(window) + 1),
             stride - MIN(stride, window_unseen(window) + 1));
}

static inline bool window_is_full(const Window *window) {
  return window_count(window) >= window->intake.size ||
         window->walks.count >= window->intake.most_walks;
}

static inline bool window_has_stride(const Window *window) {
  return window_unseen(window) >= window->intake.stride && !window->walks.count;
}

static inline size_t window_size_for(size_t workers, size_t queries_each) {
  return MIN(MAX(queries_each, SMALL_WINDOW) * workers, LARGEST_WINDOW);
}

static inline Query *window_open_query(const Window *window, size_t index) {
  return &window->queries.at[window->open.at[index]];
}

static inline Time window_time(const Window *window, const Query *query, TimelineId timeline) {
  return window->starts[timeline] + query->times[timeline];
}

static inline Probe probe_for(const Window *window, const Query *query, TimelineId timeline,
                              Level limit, WalkKind kind) {
  return (Probe){window_time(window, query, timeline), query->x, query->y, limit,
                 query->walk == NO_WALK ? WALK_NONE : kind};
}

static inline void window_settle_trip(Window *window, uint32_t index, Weight distance) {
  const Level hops = profile_gauge(window->gauge, distance);
  window->trips.at[index].distance = distance;
  window->queries.at[index].bounds = (Bounds){hops, hops};
}

/* What a plan takes a distance for. */
static inline Level window_hops(const Window *window, Weight distance) {
  return window->gauge ? profile_gauge(window->gauge, distance) : (Level)distance;
}

/* Of a settled query, from its own ends; NO_WEIGHT if there is no path. */
static inline Weight window_distance(const Window *window, size_t index) {
  if (window->gauge)
    return weight_sum(window->trips.at[index].distance, window->trips.at[index].climbed);
  const Query *query = &window->queries.at[index];
  return weight_sum(weight_of_level(query->bounds.upper), query->climbed);
}

static inline bool query_is_unproven(const Query *query) {
  return query->bounds.upper != NO_LEVEL && query->bounds.lower < query->bounds.upper;
}

/* Packs the queries, which want no paths, and are exact or put off. */
void window_pack(Window *window);

/* An empty window takes over the room for packed queries, if the other has more and needs none. */
static inline void window_take_room(Window *window, Window *other) {
  if (!other->packed.count && other->packed.room > window->packed.room)
    SWAP(Weights, window->packed, other->packed);
}

/* Settles a query that was put off, by the distance from its x to its y. */
static inline void window_settle(Window *window, uint32_t ticket, Weight distance) {
  if (ticket < window->packed.count) {
    window->packed.at[ticket] = weight_sum(window->packed.at[ticket], distance);
    return;
  }
  const uint32_t index = ticket - (uint32_t)window->packed.count;
  if (window->gauge)
    window_settle_trip(window, index, distance);
  else
    window->queries.at[index].bounds = (Bounds){(Level)distance, (Level)distance};
}

/* Null if the query is packed, or wants no path. */
static inline Walk *window_walk_of(const Window *window, uint32_t ticket) {
  if (ticket < window->packed.count) return NULL;
  const uint32_t walk = window->queries.at[ticket - window->packed.count].walk;
  return walk == NO_WALK ? NULL : &window->walks.at[walk];
}

/* Takes in a rank's bounds and walks. `sent` has the query of each of its probes. */
void window_merge_reply(Window *window, Reader *reply, const uint32_t *sent);
void window_merge_walks(Window *window, Reader *reply, const uint32_t *sent);
void window_offer_walk(Window *window, const Query *query, const Node *nodes, size_t count,
                       Weight length, uint64_t rank);

/* Opens the settled paths from query `first` on again, as many as have WINDOW_PATH_NODES, and
 * forgets all walks. Returns the query after the last of them. */
size_t window_reopen_paths(Window *window, size_t first);

/* Takes the queries that their bounds settle off the open list. */
void window_close_settled(Window *window, Stretch stretch);

/* Replaces `path` by the nodes of a settled query that has one. */
void window_take_path(Window *window, const Query *query, Node node_count, Nodes *path);

/* Also fits the number of paths in the next window to the nodes that these had. */
void window_clear(Window *window, uint64_t path_nodes);

#endif
