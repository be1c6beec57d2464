/* A changing graph that each thread can read as of any recent moment, without a lock.
 *
 * Changes go into an update log, with the slots that they touch, and a view moves along it, either
 * way, at O(1) a change. Kernels therefore read a plain graph, and all views at one time agree down
 * to the order of neighbours. There is one graph: while threads run, each has its own copies of
 * only the lists that change in the times that they may ask for. */
#ifndef DYNDIST_TIMELINE_H
#define DYNDIST_TIMELINE_H

#include "engine/base/parallel.h"
#include "engine/base/table.h"
#include "engine/graph/graph.h"

/* The number of changes made so far. */
typedef uint64_t Time;

/* In a subgraph view, the slot at an end whose list is left alone. */
#define NO_SLOT UINT32_MAX

/* Of an edge; in a directed graph, of the arc from u to v. */
typedef struct {
  Node u, v;
  uint32_t u_slot, v_slot;
  Weight before, after;
} Change;

static inline bool change_inserts(const Change *change) { return change->before == NO_WEIGHT; }
static inline bool change_deletes(const Change *change) { return change->after == NO_WEIGHT; }

typedef struct {
  Graph graph;
  Time time;
} View;

typedef struct {
  View view;
  Graph patch;
  bool is_ready; /* for this run of the threads */
  char gap[FALSE_SHARING_GAP];
} ThreadView;

typedef struct {
  Node node;
  Adjacency adjacency;
  /* While the changes are undone: its degree at most, and the greatest so far. */
  uint32_t degree, most;
} PatchedNode;

typedef struct {
  VECTOR(Change) update_log;
  Time oldest;     /* the time before the update log's first change */
  View whole;      /* the only view, unless threads run */
  Table hub_slots; /* (hub, neighbour) to slot, as of now; (hub, hub) marks an indexed hub */

  uint32_t threads; /* 0 if the timeline is not in use */
  ThreadView *views;
  bool is_shared;
  Graph patch; /* as of now */
  VECTOR(PatchedNode) patched;
} Timeline;

/* Takes over `graph`. */
Timeline timeline_create(Graph graph, uint32_t threads);

static inline Time timeline_now(const Timeline *timeline) {
  return timeline->oldest + timeline->update_log.count;
}

static inline Node timeline_node_count(const Timeline *timeline) {
  return timeline->whole.graph.node_count;
}

uint64_t timeline_edge_count(const Timeline *timeline);

/* The change that leads from `time` to the next. */
static inline const Change *timeline_change(const Timeline *timeline, Time time) {
  return &timeline->update_log.at[time - timeline->oldest];
}

/* Whether a change between these times inserts an edge or makes one lighter. */
static inline bool timeline_lowers(const Timeline *timeline, Time from, Time to) {
  while (from < to &&
         timeline_change(timeline, from)->after > timeline_change(timeline, from)->before)
    from++;
  return from < to;
}

/* Whether most changes between these times delete an edge or make one heavier. */
static inline bool timeline_mostly_raises(const Timeline *timeline, Time from, Time to) {
  uint64_t lowering = 0;
  for (Time time = from; time < to; time++)
    lowering += timeline_change(timeline, time)->after < timeline_change(timeline, time)->before;
  return 4 * lowering < to - from;
}

/* As parallel_for(), on at most `threads`, for tasks that ask for no time before `from`. Tasks may
 * also read other timelines, at the time at which those stand. */
void timeline_parallel_for(Timeline *timeline, Time from, uint32_t threads, size_t count,
                           ParallelTask task, void *context);

static inline View *timeline_view(Timeline *timeline, uint32_t thread) {
  return timeline->is_shared ? &timeline->views[thread].view : &timeline->whole;
}

/* The thread's view, moved to `time`. */
const Graph *timeline_seek(Timeline *timeline, uint32_t thread, Time time);

static inline const Graph *timeline_present(Timeline *timeline) {
  return timeline_seek(timeline, 0, timeline_now(timeline));
}

/* New nodes are isolated at all earlier times. */
void timeline_grow(Timeline *timeline, Node node_count);

/* The edge's weight now, or NO_WEIGHT. Expected O(1). */
Weight timeline_weight(Timeline *timeline, Node u, Node v);

static inline bool timeline_has(Timeline *timeline, Node u, Node v) {
  return timeline_weight(timeline, u, v) != NO_WEIGHT;
}

/* Inserts, reweighs or (with NO_WEIGHT) deletes an edge. Returns whether that changed anything. */
bool timeline_set(Timeline *timeline, Node u, Node v, Weight weight);

/* The same for an edge of weight 1. */
static inline bool timeline_put(Timeline *timeline, Node u, Node v, bool is_present) {
  return timeline_set(timeline, u, v, is_present ? 1 : NO_WEIGHT);
}

enum { LEAST_HISTORY = 1024 }; /* changes that are always kept */

/* Nobody will ask for the graph before `time` again. Forgets the changes that are too old for a
 * lagging tree to be worth repairing. */
void timeline_forget(Timeline *timeline, Time time);

#endif
