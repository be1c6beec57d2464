/* The picture: the largest component, the mean distance and the efficiency, side by side. Each
 * attack has a line for the mean of its repeats, in a band that spans them and their intervals. */
#include "jobs/program/curve/curve_run.h"

#include "jobs/program/gnuplot.h"

#include <math.h>

typedef enum { PANEL_COMPONENT, PANEL_DISTANCE, PANEL_EFFICIENCY, PANELS } Panel;

/* Okabe and Ito's, by attack; a single attack has one for each panel. */
static const char *const colors[ATTACKS] = {"#0072b2", "#d55e00", "#009e73",
                                            "#cc79a7", "#e69f00", "#000000"};

typedef struct {
  double mean, low, high;
} Band;

typedef struct {
  double x, tops[PANELS];
  bool has_bands[PANELS];
} Extents;

/* NaN where no pair has a distance. */
static Band band_of_row(const CurveRun *curve, const dyndist_summary *row, Panel panel) {
  const double unit = curve_unit(curve),
               values[] = {100 * (double)row->largest_component / (double)MAX(row->nodes, 1),
                           row->reachable_pairs ? row->mean_distance / unit : (double)NAN,
                           row->efficiency * unit},
               errors[] = {0, row->mean_distance_error / unit, row->efficiency_error * unit};
  return (Band){values[panel], values[panel] - errors[panel], values[panel] + errors[panel]};
}

/* `first` is the step's row in the first repeat. */
static Band band_of_step(const CurveRun *curve, const dyndist_summary *first, Panel panel) {
  Band band = {0, NAN, NAN};
  double count = 0;
  for (uint64_t repeat = 0; repeat < curve->repeats; repeat++) {
    const Band own = band_of_row(curve, first + repeat * (curve->options.steps + 1), panel);
    if (isnan(own.mean)) continue;
    band = (Band){band.mean + own.mean, fmin(band.low, own.low), fmax(band.high, own.high)};
    count++;
  }
  band.mean = count > 0 ? band.mean / count : (double)NAN;
  return band;
}

static void add_rows(const CurveRun *curve, size_t attack, Bytes *script, Extents *most) {
  const uint64_t count = curve->options.steps + 1;
  const dyndist_summary *rows = curve->rows.at + attack * curve->repeats * count;
  gnuplot_add(script, "$rows%zu << END\n", attack);
  for (const dyndist_summary *row = rows; row < rows + count; row++) {
    most->x = curve->run.ops_path ? (double)row->updates : 100 * row->removed_share;
    gnuplot_add(script, "%.9g", most->x);
    for (Panel panel = 0; panel < PANELS; panel++) {
      const Band band = band_of_step(curve, row, panel);
      gnuplot_add(script, " %.9g %.9g %.9g", band.mean, band.low, band.high);
      most->tops[panel] = fmax(most->tops[panel], band.high);
      most->has_bands[panel] |= band.high > band.low;
    }
    gnuplot_add(script, "\n");
  }
  gnuplot_add(script, "END\n");
}

static void add_title(const CurveRun *curve, Bytes *script) {
  static const char *const orders[ATTACKS] = {
      [DYNDIST_ATTACK_RANDOM] = " at random",
      [DYNDIST_ATTACK_DEGREE] = " by degree",
      [DYNDIST_ATTACK_ADAPTIVE_DEGREE] = " by current degree",
      [DYNDIST_ATTACK_PATHS] = " by use in shortest paths",
      [DYNDIST_ATTACK_BETWEENNESS] = " by betweenness",
      [DYNDIST_ATTACK_ADAPTIVE_BETWEENNESS] = " by current betweenness"};
  const Run *run = &curve->run;
  gnuplot_add(script, "set multiplot layout 1,3 title ");
  gnuplot_append_name(script, run->graph_path);
  if (run->ops_path) {
    gnuplot_add(script, ".' under '.");
    gnuplot_append_name(script, run->ops_path);
  } else {
    gnuplot_add(script, ".', with %s removed%s'", curve->options.removes_edges ? "edges" : "nodes",
                curve->attack_count == 1 ? orders[curve->attacks[0]] : "");
  }
  const bool has_r = curve->attack_count == 1,
             has_bands = curve->repeats > 1 || curve->exact_rows < curve->rows.count;
  if (has_r || has_bands) gnuplot_add(script, ".' ('");
  if (has_r)
    gnuplot_add(script, ".'R = %.3g%s'", curve_robustness(curve, 0), has_bands ? "; " : "");
  if (curve->repeats > 1)
    gnuplot_add(script, ".'means of %zu repeats, in bands that span them'", (size_t)curve->repeats);
  else if (has_bands)
    gnuplot_add(script, ".'bands are 95%% intervals'");
  gnuplot_add(script, "%s noenhanced\n", has_r || has_bands ? ".')'" : "");
}

/* An empty or flat curve still needs a range. */
static double or_one(double extent) { return extent > 0 ? extent : 1; }

static void add_panel(const CurveRun *curve, Bytes *script, Panel panel, const char *label,
                      const Extents *most) {
  const int column = 2 + 3 * (int)panel;
  const bool has_key = curve->attack_count > 1 && panel == PANEL_DISTANCE;
  gnuplot_add(script, "%s\nset ylabel '%s'\nset yrange [0:%.9g]\nplot ",
              has_key
                  ? "set key at screen 0.5,0.01 center bottom horizontal maxcolumns 3 reverse Left"
                  : "unset key",
              label, 1.05 * or_one(panel == PANEL_COMPONENT ? 100 : most->tops[panel]));
  for (size_t i = 0; i < curve->attack_count; i++) {
    const char *color = colors[curve->attack_count > 1 ? i : panel];
    if (most->has_bands[panel])
      gnuplot_add(script,
                  "$rows%zu using 1:%d:%d notitle with filledcurves fillcolor rgb '%s' "
                  "fillstyle transparent solid 0.3 noborder, ",
                  i, column + 1, column + 2, color);
    gnuplot_add(
        script,
        "$rows%zu using 1:%d title '%s (R = %.3g)' with linespoints pointtype 7 pointsize dot "
        "linewidth 2 linecolor rgb '%s'%s",
        i, column, has_key ? attack_names[curve->attacks[i]] : "", curve_robustness(curve, i),
        color, i + 1 < curve->attack_count ? ", " : "\n");
  }
}

void plot_draw(CurveRun *curve) {
  enum { FEW_STEPS = 24, WIDTH = 1200, HEIGHT = 420, KEY_HEIGHT = 70 };
  const bool has_key = curve->attack_count > 1;
  Bytes script = gnuplot_begin(curve->plot_path, WIDTH, HEIGHT + has_key * KEY_HEIGHT);
  Extents most = {0};
  for (size_t attack = 0; attack < curve->attack_count; attack++)
    add_rows(curve, attack, &script, &most);
  gnuplot_add(&script, "set border 3\nset tics nomirror\nset grid ytics linecolor '#dddddd'\n");
  if (has_key) gnuplot_add(&script, "set bmargin at screen 0.26\n");
  gnuplot_add(&script, "dot = %s\n", curve->options.steps <= FEW_STEPS ? "0.6" : "0.01");
  gnuplot_add(&script, "set xrange [0:%.9g]\nset xlabel '%s'\n", or_one(most.x),
              curve->run.ops_path            ? "updates"
              : curve->options.removes_edges ? "edges removed (%)"
                                             : "nodes removed (%)");
  if (curve->run.ops_path && most.x >= 1000)
    gnuplot_add(&script, "set format x '%%g'\nset xtics rotate by 30 right\n");
  add_title(curve, &script);
  const dyndist_oracle *oracle = curve->run.oracle;
  const char *const labels[PANELS] = {
      dyndist_is_directed(oracle) ? "largest strong component (% of nodes)"
                                  : "largest component (% of nodes)",
      dyndist_is_weighted(oracle) ? "mean distance" : "mean distance (edges)",
      "efficiency (mean of 1 / distance)"};
  for (Panel panel = 0; panel < PANELS; panel++)
    add_panel(curve, &script, panel, labels[panel], &most);
  gnuplot_add(&script, "unset multiplot\n");
  gnuplot_draw(&script, curve->plot);
}
