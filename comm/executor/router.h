/* Carries a round's probes to the ranks that serve them by one all-to-all, and their results home
 * by another. */
#ifndef DYNDIST_ROUTER_H
#define DYNDIST_ROUTER_H

#include "comm/executor/window.h"
#include "comm/transport/message.h"

/* The probes for one rank, in order. */
typedef struct {
  const Probe *probes;
  size_t count;
  const uint32_t *queries; /* beside them; or null, if those are in a row from the first */
  size_t first_query;
  Probes copies; /* where the first two are kept, unless they are lent */
  Indices copied_queries;
  Bytes walks; /* for that rank's queries */
  char gap[FALSE_SHARING_GAP];
} Outlet;

typedef struct {
  Executor *executor;
  Window *window;
  Outlet *outlets; /* by rank, like the next two */
  Payload *payloads;
  Span *needs; /* for the caller */
  Inbox probes, results, walks;
  Indices order, spare_order; /* the probes' positions on arrival; empty if they came in order */
  Indices counts;
  Probes sorted;
  Bytes own_results, unsorted_results;
} Router;

void router_init(Router *router, Executor *executor, Window *window);

/* Empties the outlets. */
void router_begin(Router *router);

static inline void router_add(Router *router, Rank rank, Probe probe, uint32_t query) {
  Outlet *outlet = &router->outlets[rank];
  PUSH(outlet->copies, probe);
  PUSH(outlet->copied_queries, query);
}

/* In place of those: the probes of these segments, from a list that stays as it is. */
void router_lend(Router *router, Rank rank, Outlet list, Span segments);

/* Returns a round without tasks: the probes that this rank gets, in time order, and room for their
 * results. If there are tasks, the probes name theirs, and are grouped by it. */
Round router_send(Router *router, size_t result_bytes, Tasks *tasks);

/* Sends the round's results and walks home, and offers the window the walks. */
void router_reply(Router *router, const Round *round, size_t result_bytes);

/* After that: what a rank has found for its outlet's probes. */
static inline const void *router_results(const Router *router, Rank rank) {
  return inbox_from(&router->results, rank).at;
}

static inline size_t outlet_query(const Outlet *outlet, size_t probe) {
  return outlet->queries ? outlet->queries[probe] : outlet->first_query + probe;
}

/* After a reply of Levels or Weights, and after one of Bounds. */
void router_lower_distances(const Router *router, size_t result_bytes);
void router_tighten_bounds(const Router *router);

#endif
