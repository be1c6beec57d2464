/* The --stats report; docs/commands.md describes its fields. */
#include "jobs/program/run/run.h"

#include <jansson.h>
#include <sys/utsname.h>

#define INTEGER(value) ((json_int_t)(value))

/* Ample room for the text of a report. */
enum { FIXED_BYTES = 1 << 14, ESCAPED_BYTES = 6, SCALE_BYTES = 512 };

/* A file name may be in any encoding, and JSON must be UTF-8. */
static const char *as_utf8(const char *text) {
  Bytes bytes = {0};
  text_append_utf8(&bytes, text_of(text));
  PUSH(bytes, '\0');
  return bytes.at;
}

/* Jansson's calls pass on a null, so only the last is checked. */
static json_t *spread(dyndist_spread values) {
  return json_pack("{sfsfsf}", "min", values.min, "mean", values.mean, "max", values.max);
}

/* Returns the container, or null after freeing it. */
static json_t *checked(json_t *container, int result) {
  if (result == 0) return container;
  json_decref(container);
  return NULL;
}

static json_t *phases(const dyndist_statistics *s) {
  return json_pack("{sosososososososo}", "io", spread(s->caller_seconds), "load",
                   spread(s->load_seconds), "plan", spread(s->plan_seconds), "covers",
                   spread(s->cover_seconds), "split", spread(s->split_seconds), "trees",
                   spread(s->tree_seconds), "search", spread(s->search_seconds), "wait",
                   spread(s->wait_seconds));
}

static json_t *memory(const dyndist_statistics *s) {
  return json_pack("{soso}", "peak_bytes", spread(s->peak_bytes), "peak_tree_bytes",
                   spread(s->peak_tree_bytes));
}

static json_t *scales(const dyndist_statistics *s) {
  json_t *array = json_array();
  for (size_t i = 0; array && i < s->scale_count; i++) {
    const dyndist_scale_statistics *scale = &s->scales[i];
    json_t *object = json_pack("{sIsosIsIsIsIsI}", "radius", INTEGER(scale->radius), "depth",
                               scale->depth < 0 ? json_null() : json_integer(scale->depth),
                               "centers", INTEGER(scale->centers), "opens", INTEGER(scale->opens),
                               "moves", INTEGER(scale->moves), "trees", INTEGER(scale->trees),
                               "probes", INTEGER(scale->probes));
    array = checked(array, json_array_append_new(array, object));
  }
  return array;
}

static json_t *input(const Run *run, const dyndist_statistics *s, const char *graph,
                     const char *ops) {
  return json_pack("{sssssssIsIsIsIsIsIsI}", "graph", graph, "ops", ops, "format", s->format,
                   "nodes", INTEGER(s->first_node_count), "edges", INTEGER(s->first_edge_count),
                   "operations", INTEGER(run->state.operations), "queries", INTEGER(s->queries),
                   "resumed_queries", INTEGER(run->resumed_queries), "edge_changes",
                   INTEGER(s->edge_changes), "idle_updates", INTEGER(run->idle_count));
}

static json_t *options(const Run *run, const dyndist_statistics *s) {
  const dyndist_options *given = &run->options;
  return json_pack("{sssfsssosIsIsbsbsbsI}", "algorithm", algorithm_names[s->algorithm], "epsilon",
                   given->epsilon, "trees", s->eager ? "eager" : "lazy", "seed",
                   json_sprintf("%llu", (unsigned long long)given->seed), "phase",
                   INTEGER(s->phase_length), "memory", INTEGER(s->memory), "lenient",
                   given->lenient, "weighted", run->ops.weighted, "directed", given->directed,
                   "decimals", INTEGER(run->ops.decimals));
}

static json_t *machine(const dyndist_statistics *s, const char *host, const char *architecture) {
  return json_pack("{sssssIsIsIsIss}", "host", host, "architecture", architecture, "cpus",
                   INTEGER(machine_cpus_online()), "memory", INTEGER(machine_memory()), "ranks",
                   INTEGER(s->ranks), "threads", INTEGER(s->threads), "kernels", s->kernels);
}

static json_t *work(const dyndist_statistics *s) {
  return json_pack("{sIsIsIsIsIsIsIsI}", "edges_scanned", INTEGER(s->edges_scanned), "messages",
                   INTEGER(s->messages), "bytes", INTEGER(s->message_bytes), "windows",
                   INTEGER(s->windows), "insertion_phases", INTEGER(s->insertion_phases),
                   "emulator_sources", INTEGER(s->emulator_sources), "emulator_edges",
                   INTEGER(s->emulator_edges), "emulator_insertions",
                   INTEGER(s->emulator_insertions));
}

static json_t *answers(const dyndist_statistics *s) {
  return json_pack("{sbsIsIsIsI}", "all_exact", !s->unproven_answers, "unproven",
                   INTEGER(s->unproven_answers), "by_separators", INTEGER(s->separator_queries),
                   "by_covers", INTEGER(s->cover_queries), "by_search",
                   INTEGER(s->searched_queries));
}

static json_t *separators(const dyndist_statistics *s) {
  return json_pack("{sIsIsIsI}", "splits", INTEGER(s->cell_splits), "merges",
                   INTEGER(s->cell_merges), "centers", INTEGER(s->separator_centers), "trees",
                   INTEGER(s->separator_trees));
}

void stats_write(Run *run) {
  const double seconds = machine_seconds() - run->started;
  const dyndist_statistics *s = run_statistics(run);
  struct utsname system = {0};
  uname(&system);
  /* All that can fail an attempt comes first, so that no Jansson value is lost in a jump. */
  const char *graph = as_utf8(run->graph_path), *ops = as_utf8(run->ops_path),
             *host = as_utf8(system.nodename);
  RESERVE(run->stats->pending, FIXED_BYTES + ESCAPED_BYTES * (strlen(graph) + strlen(ops)) +
                                   SCALE_BYTES * s->scale_count);
  json_t *report =
      json_pack("{sssfsososososososososo}", "version", dyndist_version(), "seconds", seconds,
                "input", input(run, s, graph, ops), "options", options(run, s), "machine",
                machine(s, host, system.machine), "phases", phases(s), "memory", memory(s), "work",
                work(s), "answers", answers(s), "separators", separators(s), "scales", scales(s));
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
