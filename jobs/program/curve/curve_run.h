/* The state of "dyndist curve", which its parts share. */
#ifndef DYNDIST_CURVE_RUN_H
#define DYNDIST_CURVE_RUN_H

#include "comm/include/dyndist_summary.h"
#include "jobs/program/run/run.h"

enum { ATTACKS = DYNDIST_ATTACK_ADAPTIVE_BETWEENNESS + 1 };

/* A *series* is one repeat of one attack. The library makes one after another. */
typedef struct {
  Run run; /* for its files, its stream, its progress and its checkpoint; OPS may be null */
  dyndist_curve_options options; /* of the series in hand */
  dyndist_attack attacks[ATTACKS];
  size_t attack_count;
  uint64_t repeats;
  const char *histogram_path, *plot_path, *order_path;
  Output *histogram, *plot, *order;

  const dyndist_curve_progress *progress; /* of the series in hand */
  uint64_t steps_written;                 /* likewise */
  VECTOR(dyndist_summary) rows;           /* of all series so far; their bins are not kept */
  Reals robustness;                       /* of each that has finished */
  uint64_t exact_rows, updates_written;
} CurveRun;

/* By dyndist_attack; null for none. */
extern const char *const attack_names[ATTACKS];

static inline uint64_t curve_series_count(const CurveRun *curve) {
  return curve->attack_count * curve->repeats;
}

/* The mean over the attack's repeats, once all have finished. */
static inline double curve_robustness(const CurveRun *curve, size_t attack) {
  double sum = 0;
  for (uint64_t repeat = 0; repeat < curve->repeats; repeat++)
    sum += curve->robustness.at[attack * curve->repeats + repeat];
  return sum / (double)curve->repeats;
}

/* The library's whole units in one of the graph file's. */
static inline double curve_unit(const CurveRun *curve) {
  double unit = 1;
  for (uint32_t place = dyndist_decimals(curve->run.oracle); place; place--) unit *= 10;
  return unit;
}

/* ---- options.c ---- */

void curve_parse_arguments(CurveRun *curve, Arguments arguments);

/* ---- table.c ---- */

/* Writes the rows that have become ready, and their histograms. */
void table_write(CurveRun *curve);

/* The removals of the series that has finished. */
void table_write_order(CurveRun *curve);

/* ---- plot.c ---- */

/* Leaves the file for the caller to close. */
void plot_draw(CurveRun *curve);

/* ---- report.c ---- */

void report_write_stats(CurveRun *curve);
void report_summarize(const CurveRun *curve);

#endif
