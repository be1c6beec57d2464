/* "dyndist curve": has the library advance a curve, and writes its rows as they come.
 *
 * A checkpoint holds the rows that are ready, so a resumed curve writes its files from the top. */
#include "jobs/program/curve/curve_run.h"

#include "jobs/program/claim.h"
#include "jobs/program/gnuplot.h"
#include "jobs/program/run/resume.h"

#include <inttypes.h>

static uint64_t identity_of(const dyndist_curve_options *o) {
  const double values[] = {o->attack, o->removes_edges, o->with_histograms,
                           o->until,  (double)o->steps, o->relative_error};
  return identity_of_command(COMMAND_CURVE, XXH3_64bits(values, sizeof values));
}

/* All are opened before any is emptied. The picture and the report stay until there are new ones.
 */
static void open_outputs(CurveRun *curve) {
  Run *run = &curve->run;
  run->output = output_open_intact(run->output_path);
  if (curve->histogram_path) curve->histogram = output_open_intact(curve->histogram_path);
  if (curve->plot_path) curve->plot = output_open_intact(curve->plot_path);
  if (run->stats_path) run->stats = output_open_intact(run->stats_path);
}

static void save(CurveRun *curve) {
  Run *run = &curve->run;
  dyndist_error error;
  require_success(dyndist_curve_save(run->oracle, &run->state.oracle, &error), &error);
  resume_save_state(run);
}

/* Returns false if it stopped on request. */
static bool work(CurveRun *curve) {
  Run *run = &curve->run;
  const double seconds = run_round_seconds(run);
  for (bool is_first = true;; is_first = false) {
    dyndist_error error;
    require_success(dyndist_curve_advance(run->oracle, seconds, &curve->progress, &error), &error);
    const dyndist_curve_progress *progress = curve->progress;
    if (is_first) *run->progress = progress_start(progress->share_done, run->quiet);
    if (progress->row_count > curve->rows_written && !run->output->is_regular)
      progress_clear(run->progress);
    table_write(curve);
    if (progress->is_finished) return true;
    progress_print(run->progress, progress->share_done, "%" PRIu64 " of %" PRIu64 " rows",
                   progress->row_count, curve->options.steps + 1);
    if (!run->checkpoint_path) continue;
    const bool stops = resume_wants_stop(run);
    if (stops || resume_is_due(run)) save(curve);
    if (stops) return false;
  }
}

/* A checkpoint says that it has finished only once the files are whole. It keeps the rows before
 * that, in case the picture fails. */
static void finish(CurveRun *curve) {
  Run *run = &curve->run;
  run_finish_file(run, run->output);
  if (curve->histogram) run_finish_file(run, curve->histogram);
  if (curve->plot && run->checkpoint_path) save(curve);
  if (curve->plot) {
    plot_draw(curve);
    run_finish_file(run, curve->plot);
  }
  run->state.is_finished = true;
  if (run->checkpoint_path) save(curve);
}

static void prepare(CurveRun *curve) {
  Run *run = &curve->run;
  require_readable(run->ops_path);
  if (curve->plot_path) gnuplot_require(curve->plot_path);
  Claims *claims = claim_run_files(run->checkpoint_path, run->output_path, run->stats_path);
  claims_add(claims, curve->histogram_path);
  claims_add(claims, curve->plot_path);
  run->state.identity[IDENTITY_COMMAND] = identity_of(&curve->options);
  Checkpoint saved = {0};
  const bool resumes = resume_load(run, &saved);
  run_open_oracle(run);
  dyndist_error error;
  require_success(dyndist_curve_begin(run->oracle, &curve->options, &error), &error);
  run_apply_updates(run, dyndist_curve_apply);
  if (resumes)
    require_restored(run, dyndist_curve_restore(run->oracle, saved.oracle, &error), &error);
  open_outputs(curve);
  if (!resumes && run->checkpoint_path) checkpoint_remove(run->checkpoint_path);
  run->state.operations = saved.operations; /* the updates of the rows written */
  /* A first checkpoint now shows at once if none can be written. */
  if (run->checkpoint_path) save(curve);
  claims_keep_files(claims);
  output_truncate(run->output, 0);
  if (curve->histogram) output_truncate(curve->histogram, 0);
}

int command_curve(Arguments arguments, Invocation *job) {
  CurveRun curve = {.options = DYNDIST_CURVE_OPTIONS_INIT};
  Run *run = &curve.run;
  run_begin(run, job);
  run->options.algorithm = DYNDIST_EXACT;
  curve_parse_arguments(&curve, arguments);
  prepare(&curve);
  const bool has_finished = work(&curve);
  progress_clear(run->progress);
  if (has_finished) finish(&curve);
  if (run->stats) report_write_stats(&curve);
  if (!has_finished) return run_report_stop(run);
  run_warn_of_idle_updates(run);
  report_summarize(&curve);
  return 0;
}
