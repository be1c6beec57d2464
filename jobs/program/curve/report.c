/* The closing summary and --stats; docs/curves.md describes their fields. */
#include "jobs/program/curve/curve_run.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdio.h>

/* Ample room for the text of a report. */
enum { FIXED_BYTES = 1 << 13, ESCAPED_BYTES = 6 };

static Bytes path_in_utf8(const char *path) {
  Bytes text = {0};
  if (!path) return text;
  text_append_utf8(&text, text_of(path));
  PUSH(text, '\0');
  return text;
}

static json_t *over_ranks(dyndist_spread spread) {
  return json_pack("{sfsfsf}", "min", spread.min, "mean", spread.mean, "max", spread.max);
}

static json_t *options_of(const CurveRun *curve, const dyndist_statistics *s) {
  const dyndist_curve_options *o = &curve->options;
  const Run *run = &curve->run;
  const char *targets = o->removes_edges ? "edges" : "nodes";
  return json_pack("{ss?ss?sfsIsfsosIsbsbsI}", "attack", attack_names[o->attack], "remove",
                   run->ops_path ? NULL : targets, "until", o->until, "steps", (json_int_t)o->steps,
                   "error", o->relative_error, "seed", json_sprintf("%" PRIu64, run->options.seed),
                   "memory", (json_int_t)s->memory, "weighted", dyndist_is_weighted(run->oracle),
                   "directed", run->options.directed, "decimals",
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
  return json_pack("{sssfs{ssss?sssIsIsI}sosos{sIsIss}s{sososososo}s{soso}s{sIsIsI}}", "version",
                   dyndist_version(), "seconds", machine_seconds() - run->started, "input", "graph",
                   graph, "ops", ops, "format", s->format, "nodes", (json_int_t)s->first_node_count,
                   "edges", (json_int_t)s->first_edge_count, "idle_updates",
                   (json_int_t)run->idle_count, "options", options_of(curve, s), "curve",
                   findings_of(curve), "machine", "ranks", (json_int_t)s->ranks, "threads",
                   (json_int_t)s->threads, "kernels", s->kernels, "phases", "io",
                   over_ranks(s->caller_seconds), "load", over_ranks(s->load_seconds), "plan",
                   over_ranks(s->plan_seconds), "trees", over_ranks(s->tree_seconds), "wait",
                   over_ranks(s->wait_seconds), "memory", "peak_bytes", over_ranks(s->peak_bytes),
                   "peak_tree_bytes", over_ranks(s->peak_tree_bytes), "work", "edges_scanned",
                   (json_int_t)s->edges_scanned, "messages", (json_int_t)s->messages, "bytes",
                   (json_int_t)s->message_bytes);
}

void report_write_stats(CurveRun *curve) {
  Run *run = &curve->run;
  const dyndist_statistics *statistics = run_statistics(run);
  const Bytes graph = path_in_utf8(run->graph_path), ops = path_in_utf8(run->ops_path);
  Bytes *text = &run->stats->pending;
  /* Nothing fails an attempt while a Jansson value is held. */
  RESERVE(*text, FIXED_BYTES + ESCAPED_BYTES * (graph.count + ops.count));
  json_t *report = report_of(curve, statistics, graph.at, ops.at);
  const size_t size =
      report ? json_dumpb(report, text->at, text->room, JSON_INDENT(2) | JSON_REAL_PRECISION(12))
             : 0;
  json_decref(report);
  if (!size || size > text->room) fail(STATUS_RESOURCES, "%s: out of memory", run->stats_path);
  text->count = size;
  PUSH(*text, '\n');
  output_truncate(run->stats, 0);
  output_close(run->stats);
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
          " (%s exact; ranks %" PRIu32 ", threads %" PRIu32 ")\n",
          curve->rows_written, run->state.operations, machine_seconds() - run->started,
          curve->progress->robustness, exact, s->ranks, s->threads);
}
