/* A study of closures, as each rank has it. The trees of different roots share nothing, so each is
 * a job for the schedule, and only the sums come together. The coordinator alone holds all trips.
 */
#ifndef DYNDIST_STUDY_H
#define DYNDIST_STUDY_H

#include "comm/executor/executor.h"
#include "comm/impact/closures.h"
#include "comm/impact/trips.h"
#include "engine/impact/assessor.h"

typedef struct {
  Heap *heap; /* that all of it is allocated from */
  Executor *executor;
  ImpactModel model;
  Demand demand;
  uint32_t places; /* of its amounts */
  Layout layout;
  Assessor *assessors; /* by thread; each is made when it is first needed */

  /* On the coordinator. */
  Closures closures;
  Indices order; /* of the roots */
  size_t roots_done;
  double pace;       /* seconds for a root, as last seen; 0 before that */
  size_t last_round; /* its roots */
  Harm *harms;       /* by closure, as far as they have been gathered */
  TripTotals totals;
  dyndist_impact_progress progress;
  Words saved;
  uint64_t stamp; /* once it has been saved */
} Study;

/* On the coordinator, once the closures have been found. */
void study_plan(Study *study, Trips trips);

/* All ranks make the other calls together. */
void study_share(Study *study);

/* Takes the next roots, for about so many seconds. */
void study_run_round(Study *study, double seconds);

/* Moves all sums to the coordinator. */
void study_gather(Study *study);

#endif
