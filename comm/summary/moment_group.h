/* Up to MOST_MOMENTS of a curve, and how far the work on each has come.
 *
 * Every moment first has a census. Its samples are then drawn and enlarged, all moments in step so
 * that one tree serves many, until its intervals are narrow enough or all pairs look cheaper. The
 * moments that take all pairs come last. Each of these choices rests on counts and on whole rounds
 * of samples, never on a clock or on how a round was dealt out. */
#ifndef DYNDIST_MOMENT_GROUP_H
#define DYNDIST_MOMENT_GROUP_H

#include "comm/summary/backlog.h"
#include "engine/summary/sample.h"
#include "engine/summary/temporal_graph.h"

typedef enum { SNAPSHOT_NEW, SNAPSHOT_SAMPLED, SNAPSHOT_EXHAUSTIVE, SNAPSHOT_DONE } SnapshotStage;

/* One moment. */
typedef struct {
  uint64_t stage;
  Totals totals;
  CensusCounts counts;
  Backlog backlog;
  Tally tally; /* of the sources that are in no stratum */
  Strata strata;
} Snapshot;

typedef struct {
  SummarizerOrder order;
  double error;
  bool runs_backward;
  uint64_t sources_done;
  VECTOR(Snapshot) snapshots;
} MomentGroup;

/* Has the farm do one round of what comes next. The farm has the group's history. */
void group_advance(MomentGroup *group, Farm *farm, double seconds);

double group_share_done(const MomentGroup *group);

static inline Sample snapshot_sample(const MomentGroup *group, const Snapshot *snapshot) {
  return (Sample){&snapshot->tally, snapshot->strata, group->order.shape.weighted,
                  group->order.shape.directed};
}

void group_clear(MomentGroup *group);

#endif
