/* A task farm for the rounds in serve.h. The coordinator deals work to the ranks by its expected
 * cost, in rounds of a length that the caller chooses. No result depends on the dealing or on the
 * clock. */
#ifndef DYNDIST_FARM_H
#define DYNDIST_FARM_H

#include "comm/executor/executor.h"
#include "comm/summary/serve.h"

/* Costs are in the units of a Reading's work, and one is first taken to need these seconds. */
#define FIRST_PACE 4e-9

typedef struct {
  Executor *executor;
  const void *owner;           /* whose history the summarizers hold */
  double paces[SUMMARY_KINDS]; /* seconds for a unit on one thread, as last seen; 0 before that */

  SummaryKind kind; /* of the round in hand */
  double room;      /* for its work */
  double dealt;
  double *loads; /* by rank */
  Bytes *tasks;  /* by rank */
  Bytes common, personal, reply;
  Payload *payloads; /* by rank, like the readers of their replies */
  Reader *readers;
  Inbox own_tasks, replies;
} Farm;

void farm_init(Farm *farm, Executor *executor);

/* What the other ranks do for CALL_SUMMARY. */
void farm_serve(Farm *farm);

/* Gives all summarizers a history, and releases the timed edges. */
void farm_open(Farm *farm, const void *owner, SummarizerOrder order, TimedEdges *timed_edges);
void farm_close(Farm *farm);

/* The caller then adds to the common message, and deals tasks while there is room. */
void farm_begin(Farm *farm, SummaryKind kind, double seconds);

/* A round has a task for every thread, however long that takes. */
static inline bool farm_has_room(const Farm *farm, size_t tasks_dealt) {
  return farm->dealt < farm->room || tasks_dealt % executor_workers(farm->executor) || !tasks_dealt;
}

/* Gives these items to one rank, after those that it has. */
Rank farm_deal(Farm *farm, const void *items, size_t bytes, double cost);

/* Deals Strips of like units of work, from number `*done` on and as far as there is room, and
 * counts them as done. */
void farm_deal_strips(Farm *farm, uint64_t *done, uint64_t count, double unit_cost);

/* Runs the round, whose tasks have this size. The readers are then on the replies. */
void farm_finish(Farm *farm, size_t task_size);

/* Reads the end of each reply, and adds to the tallies of those numbers. */
void farm_take_tallies(Farm *farm, Tally *const *tallies);

#endif
