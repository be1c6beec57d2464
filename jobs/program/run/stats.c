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

/* Min, mean and max over the ranks. Jansson's calls pass on a null, so only the last is checked. */
static json_t *spread(const double *values, Rank ranks) {
  double least = values[0], sum = 0, greatest = values[0];
  for (Rank rank = 0; rank < ranks; rank++) {
    least = MIN(least, values[rank]);
    greatest = MAX(greatest, values[rank]);
    sum += values[rank];
  }
  return json_pack("{sfsfsf}", "min", least, "mean", sum / ranks, "max", greatest);
}

/* Returns the container, or null after freeing it. */
static json_t *checked(json_t *container, int result) {
  if (result == 0) return container;
  json_decref(container);
  return NULL;
}

static json_t *phases(const Coordinator *c, double *values) {
  static const char *const names[ACTIVITIES] = {"io",    "load",   "plan", "covers",
                                                "trees", "search", "wait"};
  json_t *object = json_object();
  for (size_t activity = 0; object && activity < ACTIVITIES; activity++) {
    for (Rank rank = 0; rank < coordinator_ranks(c); rank++)
      values[rank] = c->reports[rank].seconds[activity];
    object = checked(
        object, json_object_set_new(object, names[activity], spread(values, coordinator_ranks(c))));
  }
  return object;
}

static json_t *memory(const Coordinator *c, double *values) {
  const Rank ranks = coordinator_ranks(c);
  for (Rank rank = 0; rank < ranks; rank++) values[rank] = (double)c->reports[rank].peak_memory;
  json_t *process = spread(values, ranks);
  for (Rank rank = 0; rank < ranks; rank++) values[rank] = (double)c->reports[rank].peak_tree_bytes;
  return json_pack("{soso}", "peak_bytes", process, "peak_tree_bytes", spread(values, ranks));
}

static int by_radius(const void *a, const void *b) {
  return ORDER(((const ScaleRecord *)a)->radius, ((const ScaleRecord *)b)->radius);
}

static json_t *scales(const ScaleRecord *records, size_t count) {
  json_t *array = json_array();
  for (const ScaleRecord *record = records; array && record < records + count; record++) {
    json_t *scale = json_pack("{sIsosIsIsIsIsI}", "radius", INTEGER(record->radius), "depth",
                              record->depth == NO_LEVEL ? json_null() : json_integer(record->depth),
                              "centers", INTEGER(record->centers), "opens", INTEGER(record->opens),
                              "moves", INTEGER(record->moves), "trees", INTEGER(record->trees),
                              "probes", INTEGER(record->probes));
    array = checked(array, json_array_append_new(array, scale));
  }
  return array;
}

static json_t *input(const Run *run, const char *graph, const char *ops) {
  const Coordinator *c = &run->oracle->coordinator;
  return json_pack("{sssssssIsIsIsIsIsIsI}", "graph", graph, "ops", ops, "format",
                   run->oracle->format, "nodes", INTEGER(c->first_node_count), "edges",
                   INTEGER(c->first_edge_count), "operations", INTEGER(run->state.operations),
                   "queries", INTEGER(c->query_count), "resumed_queries",
                   INTEGER(run->resumed_queries), "edge_changes", INTEGER(c->edge_changes),
                   "idle_updates", INTEGER(run->idle_count));
}

static json_t *options(const Coordinator *c) {
  return json_pack("{sssfsssosIsIsb}", "algorithm", algorithm_names[c->options.algorithm],
                   "epsilon", c->options.epsilon, "trees", c->options.eager ? "eager" : "lazy",
                   "seed", json_sprintf("%llu", (unsigned long long)c->options.seed), "phase",
                   INTEGER(c->phase.length), "memory", INTEGER(c->reports[0].tree_memory),
                   "lenient", c->options.lenient);
}

static json_t *machine(const Coordinator *c, const char *host, const char *architecture) {
  const RankReport *report = &c->reports[0];
  return json_pack("{sssssIsIsIsIss}", "host", host, "architecture", architecture, "cpus",
                   INTEGER(report->cpus_online), "memory", INTEGER(machine_memory()), "ranks",
                   INTEGER(coordinator_ranks(c)), "threads", INTEGER(report->threads), "kernels",
                   report->vectorized ? "avx2" : "portable");
}

static json_t *work(const Coordinator *c) {
  uint64_t arcs = 0, messages = 0, bytes = 0;
  for (Rank rank = 0; rank < coordinator_ranks(c); rank++) {
    arcs += c->reports[rank].arcs_scanned;
    messages += c->reports[rank].messages_sent;
    bytes += c->reports[rank].bytes_sent;
  }
  const Emulator *emulator = &c->emulation.emulator;
  return json_pack("{sIsIsIsIsIsIsIsI}", "edges_scanned", INTEGER(arcs), "messages",
                   INTEGER(messages), "bytes", INTEGER(bytes), "windows", INTEGER(c->window_count),
                   "insertion_phases", INTEGER(c->phase_count), "emulator_sources",
                   INTEGER(emulator->sources.count), "emulator_edges",
                   INTEGER(emulator->most_edges), "emulator_insertions",
                   INTEGER(emulator->insertions));
}

void stats_write(Run *run) {
  const double seconds = machine_seconds() - run->started;
  run_collect_reports(run);
  const Coordinator *c = &run->oracle->coordinator;
  struct utsname system = {0};
  uname(&system);
  /* All that can fail an attempt comes first, so that no Jansson value is lost in a jump. */
  const char *graph = as_utf8(run->graph_path), *ops = as_utf8(run->ops_path),
             *host = as_utf8(system.nodename);
  double *values = NEW(double, coordinator_ranks(c));
  VECTOR(ScaleRecord) records = {0};
  APPEND(records, c->records.at, c->records.count);
  SORT(records, by_radius);
  RESERVE(run->stats->pending, FIXED_BYTES + ESCAPED_BYTES * (strlen(graph) + strlen(ops)) +
                                   SCALE_BYTES * records.count);
  json_t *phase_times = phases(c, values);
  json_t *report =
      json_pack("{sssfsososososososo}", "version", dyndist_version(), "seconds", seconds, "input",
                input(run, graph, ops), "options", options(c), "machine",
                machine(c, host, system.machine), "phases", phase_times, "memory",
                memory(c, values), "work", work(c), "scales", scales(records.at, records.count));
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
