#include "jobs/program/run/json_report.h"

enum { FIXED_BYTES = 1 << 14, ESCAPED_BYTES = 6 };

const char *report_text(const char *text) {
  if (!text) return NULL;
  Bytes bytes = {0};
  text_append_utf8(&bytes, text_of(text));
  PUSH(bytes, '\0');
  return bytes.at;
}

void report_make_room(Run *run, size_t bytes) {
  const size_t names = strlen(run->graph_path) + (run->ops_path ? strlen(run->ops_path) : 0);
  RESERVE(run->stats->pending, FIXED_BYTES + ESCAPED_BYTES * names + bytes);
}

json_t *report_spread(dyndist_spread values) {
  return json_pack("{sfsfsf}", "min", values.min, "mean", values.mean, "max", values.max);
}

json_t *report_memory(const dyndist_statistics *s) {
  return json_pack("{soso}", "peak_bytes", report_spread(s->peak_bytes), "peak_tree_bytes",
                   report_spread(s->peak_tree_bytes));
}

void report_write(Run *run, json_t *report) {
  const size_t flags = JSON_INDENT(2) | JSON_REAL_PRECISION(12);
  Bytes *text = &run->stats->pending;
  text->count = report ? json_dumpb(report, text->at, text->room, flags) : 0;
  json_decref(report);
  if (!text->count || text->count > text->room)
    fail(STATUS_RESOURCES, "%s: out of memory", run->stats_path);
  output_truncate(run->stats, 0);
  output_printf(run->stats, "\n");
  output_close(run->stats);
}
