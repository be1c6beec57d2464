/* The closing summary and --stats; docs/curves.md describes their fields. */
#include "jobs/program/curve/curve_run.h"

#include "jobs/program/run/json_report.h"

#include <inttypes.h>
#include <stdio.h>

static json_t *series_of(const CurveRun *curve) {
  json_t *all = json_array();
  for (size_t i = 0; all && i < curve->robustness.count; i++) {
    json_t *one =
        json_pack("{ss?sIsf}", "attack", attack_names[curve->attacks[i / curve->repeats]], "repeat",
                  (json_int_t)(i % curve->repeats) + 1, "robustness", curve->robustness.at[i]);
    if (json_array_append_new(all, one) == 0) continue;
    json_decref(all);
    all = NULL;
  }
  return all;
}

static json_t *options_of(const CurveRun *curve, const dyndist_statistics *s) {
  const dyndist_curve_options *o = &curve->options;
  const Run *run = &curve->run;
  const char *targets = o->removes_edges ? "edges" : "nodes";
  return json_pack("{ss?sIss?sfsIsfsosIsbsbsI}", "attack", attack_names[curve->attacks[0]],
                   "repeats", (json_int_t)curve->repeats, "remove", run->ops_path ? NULL : targets,
                   "until", o->until, "steps", (json_int_t)o->steps, "error", o->relative_error,
                   "seed", json_sprintf("%" PRIu64, run->options.seed), "memory",
                   (json_int_t)s->memory, "weighted", dyndist_is_weighted(run->oracle), "directed",
                   dyndist_is_directed(run->oracle), "decimals",
                   (json_int_t)dyndist_decimals(run->oracle));
}

static json_t *findings_of(const CurveRun *curve) {
  const bool is_finished = curve->run.state.is_finished;
  return json_pack("{sbsIsIsIsoso}", "finished", is_finished, "updates",
                   (json_int_t)curve->run.state.operations, "rows", (json_int_t)curve->rows.count,
                   "exact_rows", (json_int_t)curve->exact_rows, "robustness",
                   is_finished ? json_real(curve_robustness(curve, 0)) : json_null(), "series",
                   series_of(curve));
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
  enum { SERIES_BYTES = 160 };
  report_make_room(run, SERIES_BYTES * curve->robustness.count);
  report_write(run, report_of(curve, statistics, graph, ops));
}

void report_summarize(const CurveRun *curve) {
  const Run *run = &curve->run;
  if (run->quiet) return;
  const dyndist_statistics *s = run_statistics(run);
  char exact[32] = "all", robustness[ATTACKS * 48] = "";
  if (curve->exact_rows < curve->rows.count)
    snprintf(exact, sizeof exact, "%" PRIu64, curve->exact_rows);
  for (size_t i = 0, used = 0; i < curve->attack_count; i++, used = strlen(robustness))
    snprintf(robustness + used, sizeof robustness - used, "%s%.6g%s%s", i ? ", " : "",
             curve_robustness(curve, i), curve->attack_count > 1 ? " by " : "",
             curve->attack_count > 1 ? attack_names[curve->attacks[i]] : "");
  fprintf(stderr,
          "dyndist: %zu rows over %" PRIu64 " updates in %.2f s; %srobustness R = %s"
          " (%s; %s exact; ranks %" PRIu32 ", threads %" PRIu32 ")\n",
          curve->rows.count, run->state.operations, machine_seconds() - run->started,
          curve->repeats > 1 ? "mean " : "", robustness, run_measure(run).text, exact, s->ranks,
          s->threads);
}
