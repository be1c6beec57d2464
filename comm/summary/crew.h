/* Rank 0's end of the requests in serve.h. It deals work to the ranks by its expected cost, in
 * rounds of a length that the caller chooses. No result depends on the dealing or on the clock. */
#ifndef DYNDIST_CREW_H
#define DYNDIST_CREW_H

#include "comm/coordinator/exchange.h"
#include "comm/summary/serve.h"

/* Costs are in the units of a Reading's work, and one is first taken to need these seconds. */
#define FIRST_PACE 4e-9

typedef struct {
  Exchange *exchange;
  const void *employer;        /* whose history the workshops hold */
  double paces[SUMMARY_KINDS]; /* seconds for a unit on one thread, as last seen; 0 before that */

  SummaryKind kind; /* of the round in hand */
  double room;      /* for its work */
  double dealt;
  double *loads; /* by rank */
  Bytes *tasks;  /* by rank */
} Crew;

void crew_init(Crew *crew, Exchange *exchange);

/* Gives all workshops a history, and releases the stints. */
void crew_open(Crew *crew, const void *employer, WorkshopOrder order, Stints *stints);
void crew_close(Crew *crew);

/* The caller then adds to the exchange's common message, and deals tasks while there is room. */
void crew_begin(Crew *crew, SummaryKind kind, double seconds);

/* A round has a task for every thread, however long that takes. */
static inline bool crew_has_room(const Crew *crew, size_t tasks_dealt) {
  return crew->dealt < crew->room || tasks_dealt % exchange_workers(crew->exchange) || !tasks_dealt;
}

/* Gives these items to one rank, after those that it has. */
Rank crew_deal(Crew *crew, const void *items, size_t bytes, double cost);

/* Deals Strips of like units of work, from number `*done` on and as far as there is room, and
 * counts them as done. */
void crew_deal_strips(Crew *crew, uint64_t *done, uint64_t count, double unit_cost);

/* Runs the round, whose tasks have this size. The exchange's readers are then on the replies. */
void crew_finish(Crew *crew, size_t task_size);

/* Reads the end of each reply, and adds to the tallies of those numbers. */
void crew_take_tallies(Crew *crew, Tally *const *tallies);

#endif
