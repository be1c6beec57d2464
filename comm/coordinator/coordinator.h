/* Rank 0's part: it records updates, gathers queries into a window, and has the shards answer them.
 *
 * feed.c fills windows. A regime (lazy.c, eager.c or emulation.c) decides which trees exist and
 * which probes a query becomes. scales.c tracks opens and moves, and router.c carries probes. */
#ifndef DYNDIST_COORDINATOR_H
#define DYNDIST_COORDINATOR_H

#include "comm/include/dyndist.h"
#include "comm/server.h"
#include "comm/transport/message.h"
#include "engine/emulator/approximate_cover.h"
#include "engine/graph/fringe.h"
#include "engine/io/names.h"
#include "engine/query/phase.h"
#include "engine/query/plan.h"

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
  RungRange rungs;
  uint32_t walk; /* where its best walk is kept, if it wants a path */
} Query;

typedef struct {
  Nodes best; /* from x to y */
  Climb to_x, to_y;
} Walk;

/* For reports: all that the scales of one radius have done. */
typedef struct {
  Level radius, depth;
  uint64_t centers; /* at the last count */
  uint64_t opens, moves, trees, probes;
} ScaleRecord;

/* What it takes to route a probe to one scale. */
typedef struct {
  ScaleSpec spec;
  CoverNews news;
  Indices homes;
  HomeEvents home_events; /* not yet applied from `next_home_event` on */
  size_t next_home_event;
  VECTOR(Placement) placements; /* by bundle */
  double *loads;                /* by rank */
  Indices task_of;              /* by bundle: its task in this round plus one, else 0 */
  uint32_t record;
} Directory;

typedef struct {
  uint32_t query, task;
} Route;

typedef struct {
  Task task;
  Rank owner;
  uint32_t number; /* in the order of creation */
  float cost;
} RoutedTask;

/* Where a task's next probe goes. */
typedef struct {
  Probe *probe;
  uint32_t *query;
  TimelineId timeline;
} Outlet;

typedef struct {
  VECTOR(Route) routes;
  VECTOR(RoutedTask) tasks;
  VECTOR(Outlet) outlets;
  Indices *queries_sent; /* by rank, beside its probes */
  double *loads;         /* by rank: the exact probes of this round */
  Words heat;            /* by run of LANES nodes: exact probes that named it */
} Router;

typedef struct {
  uint32_t rung, center;
} TreeRole;

typedef struct {
  Emulator emulator;
  ApproximateCover covers[MAX_RUNGS];
  VECTOR(TreeRole) roles; /* by monotone tree */
  TreeOrders orders;
} Emulation;

typedef struct Coordinator Coordinator;

typedef struct {
  bool one_moment;                      /* all queries of a window must be at the same time */
  void (*start)(Coordinator *c);        /* at the beginning */
  void (*restart)(Coordinator *c);      /* at a new phase */
  void (*before_query)(Coordinator *c); /* may end the window; may be null */
  void (*run_window)(Coordinator *c);   /* advances the shards and settles all open queries */
} Regime;

extern const Regime lazy_regime, eager_regime, emulator_regime;

struct Coordinator {
  Server *server;
  Shard *shard;
  dyndist_options options;
  Stretch stretch;
  const Regime *regime;
  TimelineId scale_timeline; /* that the scales follow */
  Names names;
  Fringe fringe; /* empty unless the regime is lazy, and not phased */
  Node first_node_count;
  uint64_t first_edge_count;

  Bytes common, *personal, *replies; /* the last two by rank */
  Reader *readers;                   /* by rank, over the replies */
  RankReport *reports;               /* by rank */
  bool stop_requested;               /* by some rank's flag */

  Time sent[TIMELINES];
  Node sent_node_count;
  VECTOR(ScaleOrder) scale_orders; /* for the next advance */
  RootEvents root_events;          /* likewise */
  LevelEvents level_events;        /* from the last news */
  CoverageEvents coverage_events;  /* likewise */
  Directory directories[SCALE_SLOTS];
  VECTOR(ScaleRecord) records;
  Router router;

  size_t window_size;
  VECTOR(Query) queries;
  Indices open;     /* the queries that are not settled, in order */
  Levels set_aside; /* beside them, during a binary search */
  VECTOR(Walk) walks;
  uint32_t walk_count;
  Indices walk_positions;

  Plan plan;
  Ladder ladder;
  Time trees_time; /* as of which, and for how many nodes, eager trees are current */
  Node trees_node_count;
  Phase phase;
  Emulation emulation;
  bool replaying;    /* queries are counted, not answered */
  Plan resumed_plan; /* the plan at the end of the replay */

  VECTOR(int64_t) answers;
  VECTOR(dyndist_node) paths;
  uint64_t query_count, edge_changes, window_count, phase_count;
};

static inline Timeline *coordinator_graph(const Coordinator *c) {
  return &c->shard->timelines[TIMELINE_GRAPH];
}

static inline Rank coordinator_ranks(const Coordinator *c) { return c->server->link.ranks; }

/* ---- coordinator.c ---- */

/* Takes over the graph and its names, and gives all shards a copy. */
void coordinator_start(Coordinator *c, Server *server, const dyndist_options *options, Graph graph,
                       Names names);

/* Empties the request; the caller then adds to `common` and `personal`. */
void request_begin(Coordinator *c, RequestKind kind);

/* Has all ranks handle the request, and opens `readers` on their replies. */
void request_finish(Coordinator *c);

void coordinator_collect_reports(Coordinator *c);

/* Fails, with advice, unless trees of this total size fit in the ranks' memory. */
void coordinator_require_memory(const Coordinator *c, double bytes, const char *what,
                                const char *instead);

/* ---- scales.c ---- */

/* Takes effect at the next advance, which must come before any further update. */
void scales_set(Coordinator *c, uint32_t slot, ScaleSpec spec);

ScaleSpec scales_cover_spec(const Coordinator *c, Level radius, Level depth, double sample_rate);

/* Broadcasts the new updates, gathers the covers' opens and moves, and broadcasts those. */
void scales_advance(Coordinator *c);

void scales_read_news(Coordinator *c);

/* The record for a radius, made if need be. */
uint32_t scales_record(Coordinator *c, Level radius, Level depth);

/* Times must not decrease between calls. */
static inline void directory_seek(Directory *directory, Time time) {
  const HomeEvent *events = directory->home_events.at;
  for (size_t *next = &directory->next_home_event;
       *next < directory->home_events.count && events[*next].time <= time; ++*next)
    directory->homes.at[events[*next].node] = events[*next].bundle;
}

/* ---- router.c, placement.c and exact_round.c ---- */

static inline Probe probe_for(const Query *query, TimelineId timeline, Level limit) {
  return (Probe){query->times[timeline], query->x, query->y, limit, query->walk != NO_WALK};
}

/* The owner of a tree that is never moved. */
static inline Rank router_dealt_owner(const Coordinator *c, uint32_t slot, BundleId bundle) {
  return partition_deal((uint64_t)slot + bundle, coordinator_ranks(c));
}

/* The bundle's task in this round, made if need be. */
uint32_t router_task(Coordinator *c, uint32_t slot, BundleId bundle);

/* For one bundle, queries must come in time order. */
static inline void router_add(Coordinator *c, uint32_t slot, BundleId bundle, uint32_t query) {
  const Indices *task_of = &c->directories[slot].task_of;
  const uint32_t known = bundle < task_of->count ? task_of->at[bundle] : 0;
  const uint32_t task = known ? known - 1 : router_task(c, slot, bundle);
  c->router.tasks.at[task].task.probe_count++;
  PUSH(c->router.routes, (Route){query, task});
}

/* Sends the probes to their owners, and tightens the queries' bounds by the replies. */
void router_run(Coordinator *c);

/* Has each of a scale's bundles answer every open query. */
void router_run_shared(Coordinator *c, uint32_t slot, BundleId bundles);

/* Settles all open queries by exact probes. */
void router_run_exact(Coordinator *c, BundlePrice price);

/* Ends a task of this round. */
void router_note_work(Coordinator *c, const Task *task, TaskReport report);

/* Moves a lazy scale's bundles between ranks where their measured costs call for it. */
void router_rebalance(Coordinator *c, uint32_t slot);

/* ---- window.c ---- */

/* Answers the gathered queries, and appends to `answers` and `paths`. */
void window_run(Coordinator *c);

/* Takes in a rank's bounds and walks. `sent` has the query of each of its probes. */
void window_merge_reply(Coordinator *c, Rank rank, const uint32_t *sent);

/* Takes the queries that their bounds settle off the open list. */
void window_close_settled(Coordinator *c);

/* ---- phases.c ---- */

void phases_start(Coordinator *c);

/* The bundles that the phase's insertion centers fill. */
BundleId phases_bundle_count(const Coordinator *c);

/* Call before an update that will change the graph; it may begin a new phase. */
void phases_before_deletion(Coordinator *c);
void phases_before_insertion(Coordinator *c, Edge edge);

/* Gives the open queries their best upper bounds through the phase's insertion centers. */
void phases_probe(Coordinator *c);

/* ---- feed.c ---- */

/* Stops at an invalid operation, with a message in `refusal`. */
void feed_ops(Coordinator *c, const dyndist_op *ops, size_t count, dyndist_results *results,
              Failure *refusal);

/* Between these, operations rebuild the state that a run had with `resumed_plan`. */
void feed_begin_replay(Coordinator *c);
void feed_end_replay(Coordinator *c);

#endif
