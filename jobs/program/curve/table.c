/* The two CSV files, which hold no text of the user's, and the order of removal. */
#include "jobs/program/curve/curve_run.h"

#include "engine/io/decimal.h"
#include "engine/io/fields.h"

#include <inttypes.h>

#define COUNT "%" PRIu64 ","
#define REAL "%.12g,"

/* Several series are told apart by two more columns. */
static void write_series(const CurveRun *curve, Output *output, bool is_header) {
  if (curve_series_count(curve) == 1) return;
  if (is_header)
    output_printf(output, "attack,repeat,");
  else
    output_printf(output, "%s," COUNT, attack_names[curve->options.attack],
                  curve->options.seed_offset + 1);
}

static void write_headers(const CurveRun *curve) {
  write_series(curve, curve->run.output, true);
  output_printf(curve->run.output,
                "step,updates,removed_share,nodes,edges,components,largest_component,"
                "reachable_pairs,mean_distance,mean_distance_error,efficiency,"
                "efficiency_error,diameter_at_least,removed_nodes\n");
  if (!curve->histogram) return;
  write_series(curve, curve->histogram, true);
  output_printf(curve->histogram, "step,distance,pairs\n");
}

static void write_row(const CurveRun *curve, uint64_t step, const dyndist_summary *row) {
  Output *output = curve->run.output;
  const double unit = curve_unit(curve);
  write_series(curve, output, false);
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
  for (size_t i = 0; i < row->bin_count; i++) {
    write_series(curve, curve->histogram, false);
    output_printf(curve->histogram, COUNT "%s,%" PRIu64 "\n", step,
                  decimal_shown(row->bins[i].distance, decimals).text, row->bins[i].pairs);
  }
}

void table_write(CurveRun *curve) {
  for (const dyndist_summary *row;
       (row = dyndist_curve_row(curve->run.oracle, curve->steps_written)); curve->steps_written++) {
    if (!curve->rows.count) write_headers(curve);
    write_row(curve, curve->steps_written, row);
    if (curve->histogram) write_histogram(curve, curve->steps_written, row);
    const uint64_t before =
        curve->steps_written ? curve->rows.at[curve->rows.count - 1].updates : 0;
    curve->updates_written += row->updates - before;
    curve->run.state.operations = MAX(curve->run.state.operations, curve->updates_written);
    curve->exact_rows += row->is_exact;
    PUSH(curve->rows, *row);
  }
  output_flush(curve->run.output);
  if (curve->histogram) output_flush(curve->histogram);
}

static void append_node(Bytes *line, const dyndist_oracle *oracle, dyndist_node node) {
  const char *label = dyndist_node_label(oracle, node);
  PUSH(*line, ' ');
  if (label)
    fields_append_label(line, label);
  else
    append_number(line, node);
}

void table_write_order(CurveRun *curve) {
  enum { LINES_PER_FLUSH = 4096 };
  size_t count;
  const dyndist_op *ops = dyndist_curve_order(curve->run.oracle, &count);
  Bytes *text = &curve->order->pending;
  output_truncate(curve->order, 0);
  for (size_t i = 0; i < count; i++) {
    PUSH(*text, (char)ops[i].kind);
    append_node(text, curve->run.oracle, ops[i].u);
    if (ops[i].kind == DYNDIST_DELETE) append_node(text, curve->run.oracle, ops[i].v);
    PUSH(*text, '\n');
    if (i % LINES_PER_FLUSH == 0) output_flush(curve->order);
  }
}
