/* The two CSV files. They hold only numbers under fixed headings. */
#include "jobs/program/curve/curve_run.h"

#include "engine/io/decimal.h"

#include <inttypes.h>

#define COUNT "%" PRIu64 ","
#define REAL "%.12g,"

static void write_row(const CurveRun *curve, uint64_t step, const dyndist_summary *row) {
  Output *output = curve->run.output;
  const double unit = curve_unit(curve);
  if (!step)
    output_printf(output, "step,updates,removed_share,nodes,edges,components,largest_component,"
                          "reachable_pairs,mean_distance,mean_distance_error,efficiency,"
                          "efficiency_error,diameter_at_least,removed_nodes\n");
  output_printf(output, COUNT COUNT REAL COUNT COUNT COUNT COUNT COUNT, step, row->updates,
                row->removed_share, row->nodes, row->edges, row->components, row->largest_component,
                row->reachable_pairs);
  if (row->reachable_pairs)
    output_printf(output, REAL REAL, row->mean_distance / unit, row->mean_distance_error / unit);
  else
    output_printf(output, ",,");
  output_printf(output, REAL REAL "%s,%" PRIu64 "\n", row->efficiency * unit,
                row->efficiency_error * unit,
                decimal_shown(row->diameter_at_least, dyndist_decimals(curve->run.oracle)).text,
                row->removed_nodes);
}

static void write_histogram(const CurveRun *curve, uint64_t step, const dyndist_summary *row) {
  const uint32_t decimals = dyndist_decimals(curve->run.oracle);
  if (!step) output_printf(curve->histogram, "step,distance,pairs\n");
  for (size_t i = 0; i < row->bin_count; i++)
    output_printf(curve->histogram, COUNT "%s,%" PRIu64 "\n", step,
                  decimal_shown(row->bins[i].distance, decimals).text, row->bins[i].pairs);
}

void table_write(CurveRun *curve) {
  for (const dyndist_summary *row;
       (row = dyndist_curve_row(curve->run.oracle, curve->rows_written)); curve->rows_written++) {
    write_row(curve, curve->rows_written, row);
    if (curve->histogram) write_histogram(curve, curve->rows_written, row);
    curve->exact_rows += row->is_exact;
    curve->run.state.operations = row->updates;
  }
  output_flush(curve->run.output);
  if (curve->histogram) output_flush(curve->histogram);
}
