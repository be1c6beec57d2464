/* A changing graph that each thread can read as of any recent moment, without a lock.
 *
 * Changes go into a journal, with the slots that they touch. Each thread has its own view of the
 * graph and moves it along the journal, either way, at O(1) a change. Kernels therefore read a
 * plain graph, and all views at one time agree down to the order of neighbours. */
#ifndef DYNDIST_TIMELINE_H
#define DYNDIST_TIMELINE_H

#include "engine/base/parallel.h"
#include "engine/base/table.h"
#include "engine/graph/graph.h"

/* The number of changes made so far. */
typedef uint64_t Time;

/* In an excursion, the slot at an end whose list is left alone. */
#define NO_SLOT UINT32_MAX

typedef struct {
  Node u, v;
  uint32_t u_slot, v_slot;
  Weight before, after;
} Change;

typedef struct {
  Graph graph;
  Time time;
  char gap[FALSE_SHARING_GAP];
} View;

typedef struct {
  VECTOR(Change) journal;
  Time oldest; /* the time before the journal's first change */
  View *views;
  uint32_t view_count;
  Table hub_slots; /* (hub, neighbour) to slot, as of now; (hub, hub) marks an indexed hub */
} Timeline;

/* Takes over `graph`. */
Timeline timeline_create(Graph graph, uint32_t threads);

static inline Time timeline_now(const Timeline *timeline) {
  return timeline->oldest + timeline->journal.count;
}

static inline Node timeline_node_count(const Timeline *timeline) {
  return timeline->views[0].graph.node_count;
}

uint64_t timeline_edge_count(const Timeline *timeline);

/* The change that leads from `time` to the next. */
static inline const Change *timeline_change(const Timeline *timeline, Time time) {
  return &timeline->journal.at[time - timeline->oldest];
}

/* The thread's view, moved to `time`. */
const Graph *timeline_seek(Timeline *timeline, uint32_t thread, Time time);

static inline const Graph *timeline_present(Timeline *timeline) {
  return timeline_seek(timeline, 0, timeline_now(timeline));
}

/* New nodes are isolated at all earlier times. */
void timeline_grow(Timeline *timeline, Node node_count);

/* The edge's weight now, or 0. Expected O(1). */
Weight timeline_weight(Timeline *timeline, Node u, Node v);

/* Inserts, reweighs or (with 0) deletes an edge. Returns whether that changed anything. */
bool timeline_set(Timeline *timeline, Node u, Node v, Weight weight);

/* Nobody will ask for the graph before `time` again. Forgets the changes that are too old for a
 * lagging tree to be worth repairing. */
void timeline_forget(Timeline *timeline, Time time);

#endif
