/* The picture: the largest component, the mean distance and the efficiency, side by side. */
#include "jobs/program/curve/curve_run.h"

#include "jobs/program/curve/gnuplot.h"

#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

enum { LINE_BYTES = 512, TITLE_NAME_BYTES = 72 };

PRINTF_LIKE(2, 3) static void add(Bytes *script, const char *format, ...) {
  char line[LINE_BYTES];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  APPEND(*script, line, strlen(line));
}

static Bytes begin_script(const char *path) {
  const char *suffix = strrchr(path, '.');
  const bool is_svg = suffix && strcasecmp(suffix, ".svg") == 0;
  if (!is_svg && !(suffix && strcasecmp(suffix, ".png") == 0))
    fail(STATUS_INVALID, "--plot takes a file whose name ends in .svg or .png, not \"%s\"", path);
  Bytes script = {0};
  add(&script, "set encoding utf8\nset terminal %s size 1200,420 noenhanced background 'white'\n",
      is_svg ? "svg font 'sans-serif,14'" : "pngcairo font 'sans,11'");
  return script;
}

void plot_require_gnuplot(const CurveRun *curve) {
  Bytes script = begin_script(curve->plot_path), picture = {0};
  add(&script, "plot x\n");
  gnuplot_run(&script, &picture, curve->plot_path, STATUS_INVALID);
  RELEASE(script);
  RELEASE(picture);
}

typedef struct {
  double x, distance, efficiency;
  bool has_intervals;
} Extents;

static Extents add_rows(const CurveRun *curve, Bytes *script) {
  const double unit = curve_unit(curve);
  Extents most = {0};
  add(script, "$rows << END\n");
  for (uint64_t step = 0; step < curve->rows_written; step++) {
    const dyndist_summary *row = dyndist_curve_row(curve->run.oracle, step);
    most.x = curve->run.ops_path ? (double)row->updates : 100 * row->removed_share;
    add(script, "%.9g %.9g %.9g %.9g ", most.x,
        100 * (double)row->largest_component / (double)MAX(row->nodes, 1), row->efficiency * unit,
        row->efficiency_error * unit);
    if (row->reachable_pairs)
      add(script, "%.9g %.9g\n", row->mean_distance / unit, row->mean_distance_error / unit);
    else
      add(script, "NaN NaN\n");
    most.distance = MAX(most.distance, (row->mean_distance + row->mean_distance_error) / unit);
    most.efficiency = MAX(most.efficiency, (row->efficiency + row->efficiency_error) * unit);
    most.has_intervals |= !row->is_exact;
  }
  add(script, "END\n");
  return most;
}

/* Without its folders, and without its beginning if it is long. */
static const char *short_name(const char *path) {
  if (strcmp(path, "-") == 0) return "standard input";
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  while (strlen(name) > TITLE_NAME_BYTES || ((unsigned char)*name & 0xc0) == 0x80) name++;
  return name;
}

static void add_title(const CurveRun *curve, Bytes *script, bool has_intervals) {
  static const char *const orders[] = {[DYNDIST_ATTACK_RANDOM] = "at random",
                                       [DYNDIST_ATTACK_DEGREE] = "by degree",
                                       [DYNDIST_ATTACK_ADAPTIVE_DEGREE] = "by current degree",
                                       [DYNDIST_ATTACK_PATHS] = "by use in shortest paths"};
  const Run *run = &curve->run;
  add(script, "set multiplot layout 1,3 title ");
  gnuplot_append_text(script, short_name(run->graph_path));
  if (run->ops_path) {
    add(script, ".' under '.");
    gnuplot_append_text(script, short_name(run->ops_path));
  } else {
    add(script, ".', with %s removed %s'", curve->options.removes_edges ? "edges" : "nodes",
        orders[curve->options.attack]);
  }
  add(script, ".' (R = %.3g%s)' noenhanced\n", curve->progress->robustness,
      has_intervals ? "; bands are 95% intervals" : "");
}

/* An empty or flat curve still needs a range. */
static double or_one(double extent) { return extent > 0 ? extent : 1; }

/* The next column, if `has_band`, holds the half-widths. */
static void add_panel(Bytes *script, const char *label, double top, int column, const char *color,
                      bool has_band) {
  add(script, "set ylabel '%s'\nset yrange [0:%.9g]\nplot ", label, 1.05 * or_one(top));
  if (has_band)
    add(script,
        "$rows using 1:($%d - $%d):($%d + $%d) with filledcurves fillcolor rgb '%s' "
        "fillstyle transparent solid 0.3 noborder, ",
        column, column + 1, column, column + 1, color);
  add(script,
      "$rows using 1:%d with linespoints pointtype 7 pointsize dot linewidth 2 linecolor rgb "
      "'%s'\n",
      column, color);
}

void plot_draw(CurveRun *curve) {
  enum { FEW_ROWS = 25 };
  Bytes script = begin_script(curve->plot_path);
  const Extents most = add_rows(curve, &script);
  add(&script, "set border 3\nset tics nomirror\nset grid ytics linecolor '#dddddd'\nunset key\n");
  add(&script, "dot = %s\n", curve->rows_written <= FEW_ROWS ? "0.6" : "0.01");
  add(&script, "set xrange [0:%.9g]\nset xlabel '%s'\n", or_one(most.x),
      curve->run.ops_path            ? "updates"
      : curve->options.removes_edges ? "edges removed (%)"
                                     : "nodes removed (%)");
  if (curve->run.ops_path && most.x >= 1000)
    add(&script, "set format x '%%g'\nset xtics rotate by 30 right\n");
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
  add(&script, "unset multiplot\n");
  gnuplot_run(&script, &curve->plot->pending, curve->plot_path, STATUS_RESOURCES);
  RELEASE(script);
  output_truncate(curve->plot, 0);
}
