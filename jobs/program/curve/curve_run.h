/* The state of "dyndist curve", which its parts share. */
#ifndef DYNDIST_CURVE_RUN_H
#define DYNDIST_CURVE_RUN_H

#include "comm/include/dyndist_summary.h"
#include "jobs/program/run/run.h"

typedef struct {
  Run run; /* for its files, its stream, its progress and its checkpoint; OPS may be null */
  dyndist_curve_options options;
  const char *histogram_path, *plot_path;
  Output *histogram, *plot;
  const dyndist_curve_progress *progress;
  uint64_t rows_written, exact_rows;
} CurveRun;

/* By dyndist_attack; ends with null. */
extern const char *const attack_names[];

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

/* ---- plot.c ---- */

/* Leaves the file for the caller to close. */
void plot_draw(CurveRun *curve);

/* ---- report.c ---- */

void report_write_stats(CurveRun *curve);
void report_summarize(const CurveRun *curve);

#endif
