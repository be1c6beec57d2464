#include "jobs/program/run/stats.h"

#include <sys/utsname.h>

#define INTEGER(value) ((json_int_t)(value))

/* Ample room for the text of one. */
enum { SCALE_BYTES = 512 };

/* Returns the container, or null after freeing it. */
static json_t *checked(json_t *container, int result) {
  if (result == 0) return container;
  json_decref(container);
  return NULL;
}

static json_t *phases(const dyndist_statistics *s) {
  return json_pack("{sosososososososo}", "io", report_spread(s->caller_seconds), "load",
                   report_spread(s->load_seconds), "plan", report_spread(s->plan_seconds), "covers",
                   report_spread(s->cover_seconds), "split", report_spread(s->split_seconds),
                   "trees", report_spread(s->tree_seconds), "search",
                   report_spread(s->search_seconds), "wait", report_spread(s->wait_seconds));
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
  return json_pack("{ssss?sssIsIsIsIsIsIsIsI}", "graph", graph, "ops", ops, "format", s->format,
                   "nodes", INTEGER(s->first_node_count), "edges", INTEGER(s->first_edge_count),
                   "zones", INTEGER(dyndist_zone_count(run->oracle)), "operations",
                   INTEGER(run->stream.operations), "queries", INTEGER(s->queries),
                   "resumed_queries", INTEGER(run->resumed_queries), "edge_changes",
                   INTEGER(s->edge_changes), "idle_updates", INTEGER(run->stream.idle.count));
}

static json_t *options(const Run *run, const dyndist_statistics *s) {
  const dyndist_options *given = &run->options;
  return json_pack("{sssfsssosIsIsbsbsbsI}", "algorithm", algorithm_names[s->algorithm], "epsilon",
                   given->epsilon, "trees", s->eager ? "eager" : "lazy", "seed",
                   json_sprintf("%llu", (unsigned long long)given->seed), "phase",
                   INTEGER(s->phase_length), "memory", INTEGER(s->memory), "lenient",
                   given->lenient, "weighted", dyndist_is_weighted(run->oracle), "directed",
                   dyndist_is_directed(run->oracle), "decimals",
                   INTEGER(dyndist_decimals(run->oracle)));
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

void stats_write(Run *run) { stats_write_with(run, NULL, NULL, NULL); }

void stats_write_with(Run *run, const char *key, json_t *(*make)(const void *context),
                      const void *context) {
  const double seconds = machine_seconds() - run->started;
  const dyndist_statistics *s = run_statistics(run);
  struct utsname system = {0};
  uname(&system);
  const char *graph = report_text(run->graph_path), *ops = report_text(run->ops_path),
             *host = report_text(system.nodename);
  report_make_room(run, SCALE_BYTES * s->scale_count);
  json_t *report = json_pack("{sssfsososososososososo}", "version", dyndist_version(), "seconds",
                             seconds, "input", input(run, s, graph, ops), "options",
                             options(run, s), "machine", machine(s, host, system.machine), "phases",
                             phases(s), "memory", report_memory(s), "work", work(s), "answers",
                             answers(s), "separators", separators(s), "scales", scales(s));
  if (key) report = checked(report, json_object_set_new(report, key, make(context)));
  report_write(run, report);
}
