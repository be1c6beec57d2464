/* Carries a round of probes to the owners of their bundles, and the replies back to the window. */
#ifndef DYNDIST_ROUTER_H
#define DYNDIST_ROUTER_H

#include "comm/coordinator/placement.h"
#include "comm/coordinator/scales.h"
#include "comm/coordinator/window.h"

typedef struct {
  uint32_t query, task;
} Route;

typedef struct {
  Task task;
  Rank owner;
  uint32_t number; /* in the order of creation */
  size_t key;      /* in `task_of` */
  float cost;
} RoutedTask;

/* Where a task's next probe goes. */
typedef struct {
  Probe *probe;
  uint32_t *query;
  TimelineId timeline;
} Outlet;

typedef struct {
  Exchange *exchange;
  Scales *scales;
  Window *window;
  Owners owners[SCALE_SLOTS];
  Indices task_of[SCALE_SLOTS]; /* by bundle and slice: its task in this round plus one, else 0 */
  Cut cut;                      /* of this round */
  uint32_t slice;               /* that is being routed */
  double *loads;                /* by rank, of its slices */
  VECTOR(Route) routes;
  VECTOR(RoutedTask) tasks;
  VECTOR(Outlet) outlets;
  Indices *queries_sent; /* by rank, beside its probes */
} Router;

void router_init(Router *router, Scales *scales, Window *window);

/* As scales_set(). The bundles of a balanced scale are a cache, and may change owners. */
void router_set_scale(Router *router, uint32_t slot, ScaleSpec spec, bool is_balanced);

/* Cuts the next round's last bundles into no more slices of time than it has queries, so that more
 * workers can share each. All tasks then build their own copies. The caller sets `slice` as it
 * goes.
 */
void router_slice(Router *router, Cut cut);

#define UNCUT ((Cut){.slices = 1})

/* The open query with which one of so many slices begins. */
static inline size_t router_slice_start(const Router *router, uint32_t slice, uint32_t slices) {
  return router->window->open.count * slice / MAX(slices, 1);
}

static inline size_t router_key(const Router *router, BundleId bundle) {
  return (size_t)bundle * router->cut.slices + (bundle < router->cut.whole ? 0 : router->slice);
}

/* The bundle's task in this round, made if need be. */
uint32_t router_task(Router *router, uint32_t slot, BundleId bundle);

/* For one bundle, queries must come in time order. */
static inline void router_add(Router *router, uint32_t slot, BundleId bundle, uint32_t query) {
  const Indices *task_of = &router->task_of[slot];
  const size_t key = router_key(router, bundle);
  const uint32_t known = key < task_of->count ? task_of->at[key] : 0;
  const uint32_t task = known ? known - 1 : router_task(router, slot, bundle);
  router->tasks.at[task].task.probe_count++;
  PUSH(router->routes, (Route){query, task});
}

/* Sends the probes to their owners, and tightens the queries' bounds by the replies. */
void router_run(Router *router);

/* Adds a task to a round in which all have the open queries, or a slice of them. With NO_RANK it is
 * a lot. The dearest are done first. */
void router_share(Router *router, Task task, Rank owner, float cost);

/* Runs that round. A query takes the bounds of each plane in turn, until those settle it; it is
 * then closed. Adds to `passed` how many each plane leaves open. */
void router_run_shared(Router *router, Stretch stretch, uint32_t planes, size_t *passed);

/* Moves a balanced scale's bundles between ranks where their measured costs call for it. */
void router_rebalance(Router *router, uint32_t slot);

#endif
