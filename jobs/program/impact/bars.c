/* The chart of scenarios: the worst, each with a bar for its extra distance and its lost trips. */
#include "jobs/program/impact/findings.h"

#include "jobs/program/gnuplot.h"

enum { MOST_BARS = 25, WIDTH = 1200, BAR_HEIGHT = 30, OTHER_HEIGHT = 150, LETTER_WIDTH = 9 };

typedef struct {
  double left, right; /* as shares of the width */
  int column;
  const char *color;
  double least, most;
} Panel;

static void add_panel(Bytes *script, Panel panel) {
  const double spare = 0.04 * (panel.most > panel.least ? panel.most - panel.least : 25);
  gnuplot_add(
      script, "set lmargin at screen %.3f\nset rmargin at screen %.3f\nset xrange [%.9g:%.9g]\n",
      panel.left, panel.right, panel.least < 0 ? panel.least - spare : 0, panel.most + spare);
  gnuplot_add(
      script,
      "plot $rows using ($%d / 2):1:(abs($%d) / 2):(0.36) with boxxyerror fillstyle solid noborder "
      "fillcolor '%s'\n",
      panel.column, panel.column, panel.color);
}

void findings_draw_bars(const Findings *f, Output *output) {
  const size_t count = MIN(f->study->closure_count, MOST_BARS);
  const int height = OTHER_HEIGHT + BAR_HEIGHT * (int)MAX(count, 3);
  Bytes script = gnuplot_begin(output->path, WIDTH, height);
  Panel longer = {.column = 2, LONGER_COLOR}, lost = {.right = 0.97, .column = 3, LOST_COLOR};
  size_t longest = 0;
  gnuplot_add(&script, "$rows << END\n0 0 0\n");
  for (size_t i = 0; i < count; i++) {
    const dyndist_impact_row *row = &f->study->rows[i];
    gnuplot_add(&script, "%zu %.9g %.9g\n", i, row->extra_distance, row->lost_trips);
    longer.least = MIN(longer.least, row->extra_distance);
    longer.most = MAX(longer.most, row->extra_distance);
    lost.most = MAX(lost.most, row->lost_trips);
  }
  /* A label takes its text as it is, where a tic's would be a format. */
  gnuplot_add(
      &script,
      "END\nunset key\nunset ytics\nset border 1\nset xtics nomirror rotate by 30 right\n"
      "set format x '%%.12g'\nset grid xtics linecolor '#dddddd'\nset yzeroaxis linetype -1\n");
  for (size_t i = 0; i < count; i++) {
    const RowName name = findings_row_name(f, &f->study->rows[i]);
    longest = MAX(longest, strlen(name.text));
    gnuplot_add(&script, "set label at graph -0.02, first %zu right ", i);
    gnuplot_append_text(&script, name.text);
    gnuplot_add(&script, "\n");
  }
  gnuplot_add(&script,
              "set yrange [%.1f:-0.6]\nset tmargin at screen %.3f\nset bmargin at screen %.3f\n",
              (double)MAX(count, 1) - 0.4, 1 - 50.0 / height, 100.0 / height);
  gnuplot_add(&script, "set multiplot\nset label at screen 0.5, screen %.3f center ",
              1 - 22.0 / height);
  gnuplot_append_name(&script, f->graph_path);
  gnuplot_add(&script,
              count < f->study->closure_count ? ".': the worst %zu of %llu scenarios'\n"
                                              : ".': the harm of each scenario'\n",
              count, (unsigned long long)f->study->closure_count);
  longer.left = (double)(LETTER_WIDTH * longest + 40) / WIDTH;
  longer.right = longer.left + 0.56 * (lost.right - longer.left);
  lost.left = longer.right + 0.05;
  gnuplot_add(&script, "set xlabel 'trips \u00d7 extra '.");
  gnuplot_append_text(&script, f->measure);
  gnuplot_add(&script, "\n");
  add_panel(&script, longer);
  gnuplot_add(&script, "unset label\nset xlabel 'lost trips'\n");
  add_panel(&script, lost);
  gnuplot_add(&script, "unset multiplot\n");
  gnuplot_draw(&script, output);
}
