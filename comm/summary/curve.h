/* A curve on rank 0: its temporal graph, the group in hand, and the rows that are ready.
 *
 * Steps that have had the same updates share a moment, so there are no more moments than updates,
 * and one for the start. */
#ifndef DYNDIST_CURVE_H
#define DYNDIST_CURVE_H

#include "comm/summary/attacking.h"
#include "comm/summary/moment_group.h"
#include "comm/summary/recording.h"

typedef struct {
  Totals totals;
  Connection connection;
  Estimate estimate;
} Findings;

typedef struct {
  Findings findings;
  VECTOR(dyndist_bin) bins;
  dyndist_summary summary; /* follows from those */
} Row;

/* A curve's updates are fixed once it is sealed, though an attack's are chosen only later. */
typedef enum { CURVE_OPEN, CURVE_SEALED, CURVE_WRITTEN } CurveStage;

typedef struct {
  dyndist_curve_options options;
  uint64_t seed;
  CurveStage stage;
  Recording recording;
  TemporalGraph temporal;
  uint32_t decimals; /* of its weights */
  Attacking attacking;

  uint64_t stamp; /* a hash of all that it was sealed with */
  uint64_t update_count, moment_count;
  uint64_t first_moment; /* of the group */
  MomentGroup group;
  VECTOR(Row) rows; /* by moment; they never move */
  dyndist_curve_progress progress;
} Curve;

/* Fixes the updates, unless that has been done. */
void curve_seal(Curve *curve);

void curve_advance(Curve *curve, Farm *farm, double seconds);

/* Makes a row of the next moment's findings, and takes over the bins. */
void curve_add_row(Curve *curve, Row row);

/* Null unless it is ready. */
const dyndist_summary *curve_row(const Curve *curve, uint64_t step);

/* Accepts null. */
void curve_destroy(Curve *curve);

#endif
