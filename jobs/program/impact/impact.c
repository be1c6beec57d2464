/* "dyndist impact": has the library advance a study, and writes its files at the end.
 *
 * A checkpoint holds the sums so far, and counts the trees that those are from. */
#include "jobs/program/claim.h"
#include "jobs/program/gnuplot.h"
#include "jobs/program/impact/change_files.h"
#include "jobs/program/impact/findings.h"
#include "jobs/program/impact/options.h"
#include "jobs/program/run/resume.h"
#include "jobs/program/run/stats.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  Run run;
  ImpactOptions options;
  ChangeList list;
  Findings findings;
  Output *geojson, *plot;
} ImpactRun;

/* An empty list is not a null one, which would stand for all nodes. */
static const dyndist_node *read_list(Run *run, const char *path, size_t *count, Reals *trips) {
  if (!path) return NULL;
  Words nodes = run_read_nodes(run, path, trips);
  *count = nodes.count;
  return RESERVE(nodes, 0);
}

static void begin_study(ImpactRun *impact) {
  Run *run = &impact->run;
  const ImpactOptions *o = &impact->options;
  const ChangeSource source = {o->scenarios_path ? o->scenarios_path : o->candidates_path,
                               run->oracle, &run->options};
  if (source.path)
    impact->list = o->scenarios_path ? scenarios_read(source) : candidates_read(source, o->subject);
  dyndist_impact_options study = DYNDIST_IMPACT_OPTIONS_INIT;
  Reals trips = {0};
  study.close = o->subject;
  study.changes = impact->list.changes.at;
  study.change_count = impact->list.changes.count;
  study.trips_path = o->demand_path;
  study.nearest = o->nearest;
  study.from = read_list(run, o->from_path, &study.from_count, o->nearest ? &trips : NULL);
  study.to = read_list(run, o->to_path, &study.to_count, NULL);
  study.from_trips = trips.at;
  size_t refused;
  dyndist_error error;
  const dyndist_status status = dyndist_impact_begin(run->oracle, &study, &refused, &error);
  if (refused < impact->list.lines.count)
    fail((Status)status, "%s:%" PRIu64 ": %s", source.path, impact->list.lines.at[refused],
         error.message);
  require_success(status, &error);
  RELEASE(impact->list.changes);
}

static void read_coordinates(ImpactRun *impact) {
  Run *run = &impact->run;
  const ImpactOptions *o = &impact->options;
  const char *path = o->coordinates_path ? o->coordinates_path : run->graph_path;
  const Coordinates c = coordinates_read(path, !o->coordinates_path, run->oracle, &run->options);
  const uint64_t missing = dyndist_node_count(run->oracle) - c.by_name.count;
  if (missing)
    fprintf(stderr,
            "dyndist: warning: %s has no coordinates for %" PRIu64
            " of the graph's nodes, so those and their edges are not drawn\n",
            path, missing);
  if (o->geojson_path && !c.are_degrees)
    print_note(&run->quiet, "the coordinates are not degrees of longitude and latitude, so the "
                            "GeoJSON has them as they are; "
                            "tell the GIS their system, or convert them with ogr2ogr -s_srs "
                            "EPSG:CODE -t_srs EPSG:4326");
  impact->findings.coordinates = c;
}

static void save(ImpactRun *impact) {
  Run *run = &impact->run;
  dyndist_error error;
  require_success(dyndist_impact_save(run->oracle, &run->state.oracle, &error), &error);
  resume_save_state(run);
}

/* No output is emptied before there is a new one. */
static void prepare(ImpactRun *impact) {
  Run *run = &impact->run;
  const ImpactOptions *o = &impact->options;
  if (o->plot_path) gnuplot_require(o->plot_path);
  Claims *claims = claim_run_files(run->checkpoint_path, run->output_path, run->stats_path);
  claims_add(claims, o->geojson_path);
  claims_add(claims, o->plot_path);
  run->state.identity[IDENTITY_COMMAND] =
      identity_of_command(COMMAND_IMPACT, 2 * (uint64_t)o->subject + o->nearest);
  Checkpoint saved = {0};
  const bool resumes = resume_load(run, &saved);
  run_open_oracle(run);
  run_apply_updates(run, dyndist_apply_weighted);
  if (impact_needs_coordinates(o)) read_coordinates(impact);
  begin_study(impact);
  dyndist_error error;
  if (resumes)
    require_restored(run, dyndist_impact_restore(run->oracle, saved.oracle, &error), &error);
  run->output = output_open_intact(run->output_path);
  if (o->geojson_path) impact->geojson = output_open_intact(o->geojson_path);
  if (o->plot_path) impact->plot = output_open_intact(o->plot_path);
  if (run->stats_path) run->stats = output_open_intact(run->stats_path);
  if (!resumes && run->checkpoint_path) checkpoint_remove(run->checkpoint_path);
  run->state.operations = saved.operations;
  /* A first checkpoint now shows at once if none can be written. */
  if (run->checkpoint_path) save(impact);
  claims_keep_files(claims);
}

/* Returns false if it stopped on request. */
static bool work(ImpactRun *impact) {
  Run *run = &impact->run;
  const double seconds = run_round_seconds(run);
  for (bool is_first = true;; is_first = false) {
    dyndist_error error;
    require_success(dyndist_impact_advance(run->oracle, seconds, &impact->findings.study, &error),
                    &error);
    const dyndist_impact_progress *study = impact->findings.study;
    run->state.operations = study->trees_done;
    if (study->is_finished) return true;
    const double share = (double)study->trees_done / (double)study->tree_count;
    if (is_first) *run->progress = progress_start(share, run->quiet);
    progress_print(run->progress, share, "%" PRIu64 " of %" PRIu64 " trees", study->trees_done,
                   study->tree_count);
    if (!run->checkpoint_path) continue;
    const bool stops = resume_wants_stop(run);
    if (stops || resume_is_due(run)) save(impact);
    if (stops) return false;
  }
}

/* A checkpoint says that it has finished only once the files are whole. It keeps the sums before
 * that, in case one fails. */
static void write_files(ImpactRun *impact) {
  Run *run = &impact->run;
  Findings *f = &impact->findings;
  f->oracle = run->oracle;
  f->subject = impact->options.subject;
  f->scenarios = impact->options.scenarios_path ? &impact->list.scenarios : NULL;
  f->graph_path = run->graph_path;
  f->measure = !dyndist_is_weighted(run->oracle) ? "hops"
               : run->options.weight             ? run->options.weight
                                                 : "weight";
  if (run->checkpoint_path) save(impact);
  findings_write_table(f, run->output);
  run_finish_file(run, run->output);
  if (impact->geojson) {
    findings_write_geojson(f, impact->geojson);
    run_finish_file(run, impact->geojson);
  }
  if (impact->plot) {
    (f->scenarios ? findings_draw_bars : findings_draw_map)(f, impact->plot);
    run_finish_file(run, impact->plot);
  }
  run->state.is_finished = true;
  if (run->checkpoint_path) resume_save_state(run);
}

static json_t *report_of(const void *context) {
  const dyndist_impact_progress *s = context;
  return json_pack("{sbsIsIsIsfsfsfsf}", "finished", s->is_finished, "closures",
                   (json_int_t)s->closure_count, "trees", (json_int_t)s->tree_count, "trees_done",
                   (json_int_t)s->trees_done, "trips", s->trips, "distance", s->distance,
                   "trips_within_zones", s->trips_within_zones, "trips_without_path",
                   s->trips_without_path);
}

static void summarize(const Run *run, const dyndist_impact_progress *s) {
  fprintf(stderr,
          "dyndist: %" PRIu64
          " closures in %.2f s, all exact (%s); %.12g trips with a distance of %.12g in all; "
          "not counted: %.12g within a zone and %.12g with no path\n",
          s->closure_count, machine_seconds() - run->started, run_measure(run).text, s->trips,
          s->distance, s->trips_within_zones, s->trips_without_path);
}

int command_impact(Arguments arguments, Invocation *job) {
  ImpactRun impact = {0};
  Run *run = &impact.run;
  run_begin(run, job);
  run->options.algorithm = DYNDIST_EXACT;
  impact.options = impact_parse_arguments(run, arguments);
  prepare(&impact);
  const bool has_finished = work(&impact);
  progress_clear(run->progress);
  if (has_finished) write_files(&impact);
  if (run->stats) stats_write_with(run, "impact", report_of, impact.findings.study);
  if (!has_finished) return run_report_stop(run);
  run_warn_of_idle_updates(run);
  if (!run->quiet) summarize(run, impact.findings.study);
  return 0;
}
