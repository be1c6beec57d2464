/* What a way of answering queries provides, and what it works with. Each method is a folder of
 * comm/methods, and a line of the table there. The feed calls the method, and never the reverse. */
#ifndef DYNDIST_METHOD_H
#define DYNDIST_METHOD_H

#include "comm/coordinator/router.h"
#include "comm/coordinator/saved.h"
#include "comm/coordinator/searches.h"
#include "comm/include/dyndist.h"
#include "engine/query/workload.h"

#define NEVER UINT64_MAX

enum { EARLIER_WINDOWS = 7 };

typedef struct {
  dyndist_options options;
  Stretch stretch;
  Exchange exchange;
  Window window;
  /* Oldest first: some that are settled and not yet delivered, some that are with the shards while
   * `window` fills, and the empty ones. */
  Window earlier[EARLIER_WINDOWS];
  Scales scales;
  Router router;
  Searches searches;
  Workload workload;     /* for a method that plans */
  double dearest_search; /* in the next epoch; revise() lowers it where trees spare the long ones */
  Scouting scouting;     /* during a revision */
  uint64_t query_count;
  uint64_t expected_count; /* at the end, by the caller's hint. No answer may depend on it */
  uint64_t revision_due;   /* the count of queries from which revise() is wanted */
  bool replaying;          /* queries are counted, not answered */
} Stage;

static inline bool stage_is_exact(const Stage *stage) {
  return stage->options.algorithm == DYNDIST_AUTO || stage->options.algorithm == DYNDIST_EXACT;
}

/* The intake stays with the one that fills. */
static inline void stage_swap_windows(Stage *stage, Window *other) {
  const Window first = stage->window;
  stage->window = *other;
  *other = first;
  stage->window.intake = first.intake;
}

static inline size_t stage_windows_out(const Stage *stage) {
  size_t count = 0;
  while (count < EARLIER_WINDOWS && window_count(&stage->earlier[count])) count++;
  return count;
}

/* The oldest of the earlier windows that is not settled, or null. */
static inline Window *stage_awaited_window(Stage *stage) {
  for (Window *window = stage->earlier; window < stage->earlier + EARLIER_WINDOWS; window++)
    if (window->waiting) return window;
  return NULL;
}

/* In the whole stream, of the query with this ticket in the window that fills. */
static inline uint64_t stage_query_number(const Stage *stage, size_t ticket) {
  return stage->query_count - window_count(&stage->window) + ticket;
}

/* How many more like the one that fills; a cautious guess, unless the caller has told. */
static inline double stage_windows_to_come(const Stage *stage) {
  return stage->expected_count < stage->query_count
             ? 0.5
             : (double)(stage->expected_count - stage->query_count) /
                   (double)(window_count(&stage->window) + 1);
}

static inline bool stage_holds_queries(const Stage *stage) {
  return window_count(&stage->window) || window_count(stage->earlier);
}

/* Whether the queries that wait in the window will go out as errands. */
static inline bool stage_deals_window(const Stage *stage) {
  return stage->exchange.deals_lots && !stage->window.walks.count;
}

/* A window should be worth building the largest bundles for, so it grows with the graph. */
static inline void stage_widen_window(Stage *stage) {
  stage->window.intake.size =
      window_size_for(exchange_workers(&stage->exchange),
                      MAX(timeline_node_count(stage->exchange.shard->timelines) / 2, LARGE_WINDOW));
  stage->window.intake.stride = SIZE_MAX;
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

/* Each call gets the state that start() returned. Those from finish() on may be null. */
typedef struct {
  bool peels;    /* hanging trees are kept out of its graph */
  bool is_eager; /* it hears of all updates at once, and a window's queries share one time */
  bool plans; /* it is revised at the end of each of the workload's epochs, once there is a profile
               */
  bool only_deletes;
  DerivedGraph derived;

  void *(*start)(Stage *stage, Setting setting);
  /* Brings the shards to the present. */
  void (*advance)(void *state);
  /* Settles the window's open and fresh queries. If it is exact, it may instead put some off,
   * counted in `waiting` and with a likely distance above 0 as their upper bound, which is all that
   * a plan learns of them. */
  void (*answer)(void *state);

  /* Settles the queries that were put off, in all windows. */
  void (*finish)(void *state);
  /* Where rank 0 only deals, for a packed window with queries that wait: sends those off as
   * errands. These may be long if more windows will follow. */
  void (*send_off)(void *state, bool more_follows);
  /* For the awaited window: whether its errands are done. */
  bool (*is_back)(const void *state, const Window *window);
  /* Waits for those, and settles it. */
  void (*take_back)(void *state, Window *window);
  /* Before a profile is taken. A method that splits cells may order the stage's scouting. */
  void (*before_sampling)(void *state);
  /* Starts all trees afresh. */
  void (*restart)(void *state);
  /* Sees what answer() has left in the window, once. */
  void (*learn)(void *state);
  /* Comes before a query, when it is due. The shards are current, and the window holds nothing
   * new, and no path. */
  void (*revise)(void *state);

  /* What this many queries would cost with such a workload, answered exactly; or anything from
   * `rival` up, if that is less. It changes nothing. */
  double (*forecast)(void *state, const Workload *workload, double queries, double rival);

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

static inline Timeline *stage_timeline(const Stage *stage, TimelineId timeline) {
  return exchange_timeline(&stage->exchange, timeline);
}

static inline const Graph *stage_graph(const Stage *stage) {
  return timeline_present(stage_timeline(stage, TIMELINE_GRAPH));
}

static inline Node stage_node_count(const Stage *stage) {
  return timeline_node_count(stage_timeline(stage, TIMELINE_GRAPH));
}

#endif
