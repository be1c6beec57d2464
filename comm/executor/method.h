/* What a way of answering queries provides, and what it works with. Each method is a folder of
 * comm/methods, and a line of the table there. The feed calls the method, and never the reverse. */
#ifndef DYNDIST_METHOD_H
#define DYNDIST_METHOD_H

#include "comm/executor/saved.h"
#include "comm/executor/scale_round.h"
#include "comm/executor/searches.h"
#include "comm/include/dyndist.h"

#define NEVER UINT64_MAX

/* What all methods work with. */
typedef struct {
  dyndist_options options; /* their pointers are the coordinator's alone */
  Stretch stretch;
  Executor executor;
  Window window;
  Router router;
  Scheduler scheduler;
  Scales scales;
  ScaleRound scale_round;
  Searches searches;
  uint64_t query_count;
  uint64_t expected_count; /* at the end, by the caller's hint; else 0 */
  uint64_t revision_due;   /* the count of queries from which revise() is wanted */
  bool is_awaited;         /* the caller waits for the window, with no more queries in hand */
  bool replaying;          /* queries are counted, not answered */
} Stage;

static inline bool stage_is_exact(const Stage *stage) {
  return stage->options.algorithm == DYNDIST_AUTO || stage->options.algorithm == DYNDIST_EXACT;
}

/* After the window. A hint that the stream has long passed is no longer believed. */
static inline double stage_queries_to_come(const Stage *stage) {
  const double count = (double)stage->query_count, expected = (double)stage->expected_count,
               tolerance = 1.25;
  if (count <= tolerance * expected) return MAX(expected - count, 0);
  return HORIZON * (count - (stage->is_awaited ? (double)stage->window.count : 0));
}

/* Brings the scales to the present, and forgets the changes that nothing needs any more. */
static inline void stage_advance(Stage *stage) {
  const Window *window = &stage->window;
  scales_advance(&stage->scales, window->count ? window_time(window, 0, TIMELINE_GRAPH) : NEVER);
}

/* How a method is run; another method may wrap it, and change this. */
typedef struct {
  TimelineId timeline;              /* that its trees follow */
  const uint64_t *restart_interval; /* updates between calls of restart(); null for never */
} Setting;

/* A change that is about to be made. All deletions at one node are one update, with v == u. */
typedef struct {
  Node u, v;
  bool inserts;
} Update;

/* All ranks make each call together, with the state that start() returned. Those from
 * prefers_longer() on may be null. */
typedef struct {
  uint32_t most_exits; /* of the pieces that are kept out of its graph */
  bool is_eager;       /* it hears of all updates at once, and a window's queries share one time */
  bool has_bounds;     /* it fills the window's bounds, and not its distances */
  bool only_deletes;
  DerivedGraph derived;

  void *(*start)(Stage *stage, Setting setting);
  /* Takes in the updates up to the present. */
  void (*advance)(void *state);
  /* Settles the window's open queries. It follows advance(). */
  void (*answer)(void *state);

  /* For a window that has reached its size: may raise that, and returns whether it has. */
  bool (*prefers_longer)(void *state);
  /* Starts all trees afresh. */
  void (*restart)(void *state);
  /* Sees what answer() has left in the window, once. */
  void (*learn)(void *state);
  /* Comes before a query, when it is due, with an empty window. */
  void (*revise)(void *state);

  /* For a matrix that would need trees from so many roots in these whole cells: splits those for
   * which that pays, and returns whether there were any. `start` is a node in the bulk of the
   * graph. */
  bool (*split_for_roots)(void *state, const CellCounts *roots, Node start);

  /* Whether the window must be answered before the update. */
  bool (*interrupts)(const void *state, Update update);
  void (*before_update)(void *state, Update update);
  /* Returns whether the window must be answered now, and react() be called. */
  bool (*after_change)(void *state, const Change *change);
  void (*react)(void *state);

  /* What a replay of the operations cannot rebuild. The last two read it on from each other;
   * it is empty if another version saved it. */
  void (*save)(const void *state, Words *words);
  void (*begin_replay)(void *state, Saved *saved);
  void (*end_replay)(void *state, Saved *saved);

  /* Fills in the method's own figures. */
  void (*describe)(const void *state, dyndist_statistics *statistics);
} Method;

static inline Timeline *stage_timeline(Stage *stage, TimelineId timeline) {
  return &stage->executor.shard.timelines[timeline];
}

static inline const Graph *stage_graph(Stage *stage) {
  return timeline_present(stage_timeline(stage, TIMELINE_GRAPH));
}

static inline Node stage_node_count(const Stage *stage) {
  return timeline_node_count(stage->executor.shard.timelines);
}

#endif
