/* "dyndist curve": has the library advance each series in turn, and writes the rows as they come.
 *
 * A checkpoint holds the rows that are ready, so a resumed curve writes its files from the top. */
#include "jobs/program/curve/curve_run.h"

#include "jobs/program/claim.h"
#include "jobs/program/curve/states.h"
#include "jobs/program/gnuplot.h"
#include "jobs/program/run/resume.h"

#include <inttypes.h>

typedef struct {
  SeriesStates states;
  dyndist_state unread; /* of the checkpoint that is resumed, for the series to come */
} Saving;

/* That of a single series hashes the first six values only. */
static uint64_t identity_of(const CurveRun *curve) {
  enum { OF_ONE = 6 };
  const dyndist_curve_options *o = &curve->options;
  double values[OF_ONE + 1 + ATTACKS] = {
      curve->attacks[0], o->removes_edges,  o->with_histograms,    o->until,
      (double)o->steps,  o->relative_error, (double)curve->repeats};
  for (size_t i = 0; i < curve->attack_count; i++) values[OF_ONE + 1 + i] = 1 + curve->attacks[i];
  const size_t count = curve_series_count(curve) == 1 ? OF_ONE : LENGTH(values);
  return identity_of_command(COMMAND_CURVE, XXH3_64bits(values, count * sizeof *values));
}

/* All are opened before any is emptied. Those that are written at the end stay until then. */
static void open_outputs(CurveRun *curve) {
  Run *run = &curve->run;
  run->output = output_open_intact(run->output_path);
  if (curve->histogram_path) curve->histogram = output_open_intact(curve->histogram_path);
  if (curve->plot_path) curve->plot = output_open_intact(curve->plot_path);
  if (curve->order_path) curve->order = output_open_intact(curve->order_path);
  if (run->stats_path) run->stats = output_open_intact(run->stats_path);
}

static void take_state(CurveRun *curve, Saving *saving, bool is_finished) {
  dyndist_state state;
  dyndist_error error;
  require_success(dyndist_curve_save(curve->run.oracle, &state, &error), &error);
  curve->run.state.oracle = states_put(&saving->states, state, is_finished);
}

/* Until all that the checkpoint holds has been restored, it is ahead of the run. */
static void save(CurveRun *curve, Saving *saving) {
  if (saving->unread.size) return;
  take_state(curve, saving, false);
  resume_save_state(&curve->run);
}

static void begin_series(CurveRun *curve, Saving *saving) {
  Run *run = &curve->run;
  const size_t series = curve->robustness.count;
  curve->options.attack = curve->attacks[series / curve->repeats];
  curve->options.seed_offset = series % curve->repeats;
  curve->steps_written = 0;
  dyndist_error error;
  require_success(dyndist_curve_begin(run->oracle, &curve->options, &error), &error);
  run_apply_updates(run, dyndist_curve_apply);
  if (!saving->unread.size) return;
  const dyndist_state state = states_take(&saving->unread, saving->states.has_sizes);
  require_restored(run, dyndist_curve_restore(run->oracle, state, &error), &error);
}

/* Returns false if it stopped on request. */
static bool work(CurveRun *curve, Saving *saving) {
  Run *run = &curve->run;
  const uint64_t series_count = curve_series_count(curve);
  const double seconds = run_round_seconds(run);
  for (bool is_first = true;; is_first = saving->unread.size) {
    dyndist_error error;
    require_success(dyndist_curve_advance(run->oracle, seconds, &curve->progress, &error), &error);
    const dyndist_curve_progress *progress = curve->progress;
    const double share =
        ((double)curve->robustness.count + progress->share_done) / (double)series_count;
    if (is_first) *run->progress = progress_start(share, run->quiet);
    if (progress->row_count > curve->steps_written && !run->output->is_regular)
      progress_clear(run->progress);
    table_write(curve);
    if (progress->is_finished) {
      PUSH(curve->robustness, progress->robustness);
      if (run->checkpoint_path) take_state(curve, saving, true);
      if (curve->robustness.count == series_count) return true;
      begin_series(curve, saving);
    }
    progress_print(run->progress, share, "%zu of %" PRIu64 " rows", curve->rows.count,
                   series_count * (curve->options.steps + 1));
    if (!run->checkpoint_path) continue;
    const bool stops = resume_wants_stop(run);
    if (stops || resume_is_due(run)) save(curve, saving);
    if (stops) return false;
  }
}

/* A checkpoint says that it has finished only once the files are whole. It keeps the rows before
 * that, in case one of the last fails. */
static void finish(CurveRun *curve) {
  Run *run = &curve->run;
  run_finish_file(run, run->output);
  if (curve->histogram) run_finish_file(run, curve->histogram);
  if ((curve->plot || curve->order) && run->checkpoint_path) resume_save_state(run);
  if (curve->order) {
    table_write_order(curve);
    run_finish_file(run, curve->order);
  }
  if (curve->plot) {
    plot_draw(curve);
    run_finish_file(run, curve->plot);
  }
  run->state.is_finished = true;
  if (run->checkpoint_path) resume_save_state(run);
}

static void prepare(CurveRun *curve, Saving *saving) {
  Run *run = &curve->run;
  require_readable(run->ops_path);
  if (curve->plot_path) gnuplot_require(curve->plot_path);
  Claims *claims = claim_run_files(run->checkpoint_path, run->output_path, run->stats_path);
  claims_add(claims, curve->histogram_path);
  claims_add(claims, curve->plot_path);
  claims_add(claims, curve->order_path);
  run->state.identity[IDENTITY_COMMAND] = identity_of(curve);
  Checkpoint saved = {0};
  const bool resumes = resume_load(run, &saved);
  *saving = (Saving){{.has_sizes = curve_series_count(curve) > 1}, saved.oracle};
  run_open_oracle(run);
  begin_series(curve, saving);
  open_outputs(curve);
  if (!resumes && run->checkpoint_path) checkpoint_remove(run->checkpoint_path);
  run->state.operations = saved.operations; /* the updates of the rows written */
  /* A first checkpoint now shows at once if none can be written. */
  if (run->checkpoint_path) save(curve, saving);
  claims_keep_files(claims);
  output_truncate(run->output, 0);
  if (curve->histogram) output_truncate(curve->histogram, 0);
}

int command_curve(Arguments arguments, Invocation *job) {
  CurveRun curve = {.options = DYNDIST_CURVE_OPTIONS_INIT, .repeats = 1};
  Saving saving;
  Run *run = &curve.run;
  run_begin(run, job);
  run->options.algorithm = DYNDIST_EXACT;
  curve_parse_arguments(&curve, arguments);
  prepare(&curve, &saving);
  const bool has_finished = work(&curve, &saving);
  progress_clear(run->progress);
  if (has_finished) finish(&curve);
  if (run->stats) report_write_stats(&curve);
  if (!has_finished) return run_report_stop(run);
  run_warn_of_idle_updates(run);
  report_summarize(&curve);
  return 0;
}
