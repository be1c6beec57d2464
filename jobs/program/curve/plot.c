/* The picture: the largest component, the mean distance and the efficiency, side by side. */
#include "jobs/program/curve/curve_run.h"

#include "jobs/program/gnuplot.h"

typedef struct {
  double x, distance, efficiency;
  bool has_intervals;
} Extents;

static Extents add_rows(const CurveRun *curve, Bytes *script) {
  const double unit = curve_unit(curve);
  Extents most = {0};
  gnuplot_add(script, "$rows << END\n");
  for (uint64_t step = 0; step < curve->rows_written; step++) {
    const dyndist_summary *row = dyndist_curve_row(curve->run.oracle, step);
    most.x = curve->run.ops_path ? (double)row->updates : 100 * row->removed_share;
    gnuplot_add(script, "%.9g %.9g %.9g %.9g ", most.x,
        100 * (double)row->largest_component / (double)MAX(row->nodes, 1), row->efficiency * unit,
        row->efficiency_error * unit);
    if (row->reachable_pairs)
      gnuplot_add(script, "%.9g %.9g\n", row->mean_distance / unit, row->mean_distance_error / unit);
    else
      gnuplot_add(script, "NaN NaN\n");
    most.distance = MAX(most.distance, (row->mean_distance + row->mean_distance_error) / unit);
    most.efficiency = MAX(most.efficiency, (row->efficiency + row->efficiency_error) * unit);
    most.has_intervals |= !row->is_exact;
  }
  gnuplot_add(script, "END\n");
  return most;
}

static void add_title(const CurveRun *curve, Bytes *script, bool has_intervals) {
  static const char *const orders[] = {[DYNDIST_ATTACK_RANDOM] = "at random",
                                       [DYNDIST_ATTACK_DEGREE] = "by degree",
                                       [DYNDIST_ATTACK_ADAPTIVE_DEGREE] = "by current degree",
                                       [DYNDIST_ATTACK_PATHS] = "by use in shortest paths"};
  const Run *run = &curve->run;
  gnuplot_add(script, "set multiplot layout 1,3 title ");
  gnuplot_append_name(script, run->graph_path);
  if (run->ops_path) {
    gnuplot_add(script, ".' under '.");
    gnuplot_append_name(script, run->ops_path);
  } else {
    gnuplot_add(script, ".', with %s removed %s'", curve->options.removes_edges ? "edges" : "nodes",
        orders[curve->options.attack]);
  }
  gnuplot_add(script, ".' (R = %.3g%s)' noenhanced\n", curve->progress->robustness,
      has_intervals ? "; bands are 95% intervals" : "");
}

/* An empty or flat curve still needs a range. */
static double or_one(double extent) { return extent > 0 ? extent : 1; }

/* The next column, if `has_band`, holds the half-widths. */
static void add_panel(Bytes *script, const char *label, double top, int column, const char *color,
                      bool has_band) {
  gnuplot_add(script, "set ylabel '%s'\nset yrange [0:%.9g]\nplot ", label, 1.05 * or_one(top));
  if (has_band)
    gnuplot_add(script,
        "$rows using 1:($%d - $%d):($%d + $%d) with filledcurves fillcolor rgb '%s' "
        "fillstyle transparent solid 0.3 noborder, ",
        column, column + 1, column, column + 1, color);
  gnuplot_add(script,
      "$rows using 1:%d with linespoints pointtype 7 pointsize dot linewidth 2 linecolor rgb "
      "'%s'\n",
      column, color);
}

void plot_draw(CurveRun *curve) {
  enum { FEW_ROWS = 25 };
  Bytes script = gnuplot_begin(curve->plot_path, 1200, 420);
  const Extents most = add_rows(curve, &script);
  gnuplot_add(&script, "set border 3\nset tics nomirror\nset grid ytics linecolor '#dddddd'\nunset key\n");
  gnuplot_add(&script, "dot = %s\n", curve->rows_written <= FEW_ROWS ? "0.6" : "0.01");
  gnuplot_add(&script, "set xrange [0:%.9g]\nset xlabel '%s'\n", or_one(most.x),
      curve->run.ops_path            ? "updates"
      : curve->options.removes_edges ? "edges removed (%)"
                                     : "nodes removed (%)");
  if (curve->run.ops_path && most.x >= 1000)
    gnuplot_add(&script, "set format x '%%g'\nset xtics rotate by 30 right\n");
  add_title(curve, &script, most.has_intervals);
  add_panel(&script,
            dyndist_is_directed(curve->run.oracle) ? "largest strong component (% of nodes)"
                                                   : "largest component (% of nodes)",
            100, 2, "#0072b2", false);
  add_panel(&script,
            dyndist_is_weighted(curve->run.oracle) ? "mean distance" : "mean distance (edges)",
            most.distance, 5, "#d55e00", most.has_intervals);
  add_panel(&script, "efficiency (mean of 1 / distance)", most.efficiency, 3, "#009e73",
            most.has_intervals);
  gnuplot_add(&script, "unset multiplot\n");
  gnuplot_draw(&script, curve->plot);
}
