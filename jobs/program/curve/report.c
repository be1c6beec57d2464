/* The closing summary and --stats; docs/curves.md describes their fields. */
#include "jobs/program/curve/curve_run.h"

#include "jobs/program/run/json_report.h"

#include <inttypes.h>
#include <stdio.h>

static json_t *options_of(const CurveRun *curve, const dyndist_statistics *s) {
  const dyndist_curve_options *o = &curve->options;
  const Run *run = &curve->run;
  const char *targets = o->removes_edges ? "edges" : "nodes";
  return json_pack("{ss?ss?sfsIsfsosIsbsbsI}", "attack", attack_names[o->attack], "remove",
                   run->ops_path ? NULL : targets, "until", o->until, "steps", (json_int_t)o->steps,
                   "error", o->relative_error, "seed", json_sprintf("%" PRIu64, run->options.seed),
                   "memory", (json_int_t)s->memory, "weighted", dyndist_is_weighted(run->oracle),
                   "directed", dyndist_is_directed(run->oracle), "decimals",
                   (json_int_t)dyndist_decimals(run->oracle));
}

static json_t *findings_of(const CurveRun *curve) {
  const bool is_finished = curve->run.state.is_finished;
  return json_pack("{sbsIsIsIso}", "finished", is_finished, "updates",
                   (json_int_t)curve->run.state.operations, "rows", (json_int_t)curve->rows_written,
                   "exact_rows", (json_int_t)curve->exact_rows, "robustness",
                   is_finished ? json_real(curve->progress->robustness) : json_null());
}

static json_t *report_of(const CurveRun *curve, const dyndist_statistics *s, const char *graph,
                         const char *ops) {
  const Run *run = &curve->run;
  return json_pack("{sssfs{ssss?sssIsIsI}sosos{sIsIss}s{sososososo}sos{sIsIsI}}", "version",
                   dyndist_version(), "seconds", machine_seconds() - run->started, "input", "graph",
                   graph, "ops", ops, "format", s->format, "nodes", (json_int_t)s->first_node_count,
                   "edges", (json_int_t)s->first_edge_count, "idle_updates",
                   (json_int_t)run->stream.idle.count, "options", options_of(curve, s), "curve",
                   findings_of(curve), "machine", "ranks", (json_int_t)s->ranks, "threads",
                   (json_int_t)s->threads, "kernels", s->kernels, "phases", "io",
                   report_spread(s->caller_seconds), "load", report_spread(s->load_seconds), "plan",
                   report_spread(s->plan_seconds), "trees", report_spread(s->tree_seconds), "wait",
                   report_spread(s->wait_seconds), "memory", report_memory(s), "work",
                   "edges_scanned", (json_int_t)s->edges_scanned, "messages",
                   (json_int_t)s->messages, "bytes", (json_int_t)s->message_bytes);
}

void report_write_stats(CurveRun *curve) {
  Run *run = &curve->run;
  const dyndist_statistics *statistics = run_statistics(run);
  const char *graph = report_text(run->graph_path), *ops = report_text(run->ops_path);
  report_make_room(run, 0);
  report_write(run, report_of(curve, statistics, graph, ops));
}

void report_summarize(const CurveRun *curve) {
  const Run *run = &curve->run;
  if (run->quiet) return;
  const dyndist_statistics *s = run_statistics(run);
  char exact[32] = "all";
  if (curve->exact_rows < curve->rows_written)
    snprintf(exact, sizeof exact, "%" PRIu64, curve->exact_rows);
  fprintf(stderr,
          "dyndist: %" PRIu64 " rows over %" PRIu64 " updates in %.2f s; robustness R = %.6g"
          " (%s; %s exact; ranks %" PRIu32 ", threads %" PRIu32 ")\n",
          curve->rows_written, run->state.operations, machine_seconds() - run->started,
          curve->progress->robustness, run_measure(run).text, exact, s->ranks, s->threads);
}
