/* Turns a recorded history into a starting graph and a stream of operations. */
#include "jobs/program/commands.h"
#include "jobs/program/convert/history.h"
#include "jobs/program/output.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  const History *history;
  bool directed; /* the output is */
  Table
      arcs; /* present, to their last insertions; in an undirected history, from the lesser node */
  bool *is_seen; /* by node: it is in the graph or an insertion */
  uint64_t insertions, deletions, reweighs, dropped;
} Replay;

static Weight arc_weight(const Replay *replay, uint64_t arc) {
  const uint32_t event = table_get(&replay->arcs, arc);
  return event == TABLE_ABSENT ? NO_WEIGHT : replay->history->events.at[event].weight;
}

/* Where directions are given up, an edge lasts while either does, and the lighter counts. */
static Weight opposite_weight(const Replay *replay, const Event *event) {
  const bool merges = replay->history->is_directed && !replay->directed && event->u != event->v;
  return merges ? arc_weight(replay, pair_key(event->v, event->u)) : NO_WEIGHT;
}

static Weight edge_weight(const Replay *replay, const Event *event) {
  const Weight own = arc_weight(replay, history_arc(replay->history, event));
  const Weight opposite = opposite_weight(replay, event);
  return MIN(own, opposite);
}

/* The event's letter, or 0 if it does not belong in the output. The latest weight holds. */
static char follow(Replay *replay, const Event *event) {
  const History *history = replay->history;
  const Weight before = history->is_weighted ? edge_weight(replay, event) : NO_WEIGHT;
  if (event->inserts)
    table_put(&replay->arcs, history_arc(history, event), (uint32_t)(event - history->events.at));
  else
    table_remove(&replay->arcs, history_arc(history, event));
  if (!history->is_weighted)
    return (char)(opposite_weight(replay, event) != NO_WEIGHT ? 0 : event->inserts ? 'A' : 'D');
  const Weight after = edge_weight(replay, event);
  return (char)(after == before ? 0 : after == NO_WEIGHT ? 'D' : before == NO_WEIGHT ? 'A' : 'W');
}

/* Returns the number of lines, which is two for an undirected edge among directed ones. */
static uint64_t write_event(Replay *replay, Output *output, char letter, const Event *event) {
  const History *history = replay->history;
  const Name u = names_name(&history->names, event->u), v = names_name(&history->names, event->v);
  const Weight weight = history->is_weighted ? edge_weight(replay, event) : NO_WEIGHT;
  const bool goes_back = replay->directed && !history->is_directed && u != v;
  output_edge(output, letter, &history->names, u, v, weight, history->decimals);
  if (goes_back) output_edge(output, letter, &history->names, v, u, weight, history->decimals);
  replay->is_seen[event->u] = replay->is_seen[event->v] = true;
  return 1 + (uint64_t)goes_back;
}

/* The header keeps the first edge from being taken for a size line. KONECT's word makes the graph
 * directed even if its arcs all have their reverses. */
static uint64_t write_graph(Replay *replay, const char *path, size_t initial) {
  const History *history = replay->history;
  const Event *events = history->events.at;
  for (size_t i = 0; i < initial; i++) follow(replay, &events[i]);
  Output *output = output_open(path);
  output_printf(output, "%ssource target%s\n", replay->directed ? "# asym (directed)\n" : "",
                history->is_weighted ? " weight" : "");
  Table written = {0};
  uint64_t count = 0;
  for (const Event *event = events; event < events + initial; event++) {
    const uint64_t arc = history_arc(history, event);
    const uint64_t edge =
        replay->directed ? arc : pair_key(MIN(event->u, event->v), MAX(event->u, event->v));
    if (table_get(&replay->arcs, arc) == TABLE_ABSENT || table_get(&written, edge) != TABLE_ABSENT)
      continue;
    table_put(&written, edge, 0);
    count += write_event(replay, output, 0, event);
  }
  output_close(output);
  return count;
}

static void write_stream(Replay *replay, const char *path, size_t initial) {
  Output *output = output_open(path);
  for (size_t i = initial; i < replay->history->events.count; i++) {
    const Event *event = &replay->history->events.at[i];
    const char letter = follow(replay, event);
    if (!letter || !(event->inserts || (replay->is_seen[event->u] && replay->is_seen[event->v]))) {
      replay->dropped++;
      continue;
    }
    uint64_t *count = letter == 'A'   ? &replay->insertions
                      : letter == 'D' ? &replay->deletions
                                      : &replay->reweighs;
    *count += write_event(replay, output, letter, event);
  }
  output_close(output);
}

static void print_summary(const Replay *replay, uint64_t initial, uint64_t edges) {
  fprintf(stderr,
          "dyndist: the first %" PRIu64 " events give a graph of %" PRIu64
          " edges; the stream has %" PRIu64 " insertions and %" PRIu64 " deletions; %" PRIu64
          " events that change nothing are left out\n",
          initial, edges, replay->insertions, replay->deletions, replay->dropped);
  if (replay->history->is_weighted)
    fprintf(stderr, "dyndist: the stream also sets %" PRIu64 " weights; run it with --weighted\n",
            replay->reweighs);
}

int command_convert(Arguments arguments, Invocation *job) {
  (void)job;
  bool quiet = false;
  const char *paths[3];
  ReadOptions reading = default_reading(&quiet);
  double window = -1;
  uint64_t initial = UINT64_MAX;
  const Option options[] = {
      {"--format", VALUE_TEXT, &reading.format}, {"--initial", VALUE_COUNT, &initial},
      {"--window", VALUE_REAL, &window},         WEIGHT_OPTIONS(reading),
      {"--quiet", VALUE_FLAG, &quiet},           {0}};
  arguments_parse(arguments, options, "HISTORY GRAPH OPS", paths);
  if (window == 0) fail(STATUS_INVALID, "--window takes a time above 0");
  const NamedFile outputs[] = {{"GRAPH", paths[1]}, {"OPS", paths[2]}};
  require_distinct_files(&(NamedFile){"HISTORY", paths[0]}, 1, outputs, LENGTH(outputs));
  const History history = history_read(paths[0], &reading, window);
  if (initial == UINT64_MAX)
    for (initial = 0; initial < history.events.count && history.events.at[initial].inserts;)
      initial++;
  initial = MIN(initial, history.events.count);

  Replay replay = {.history = &history,
                   .directed = reading.directed || (history.is_directed && !reading.undirected),
                   .is_seen = NEW(bool, names_count(&history.names))};
  const uint64_t edges = write_graph(&replay, paths[1], initial);
  write_stream(&replay, paths[2], initial);
  if (!quiet) print_summary(&replay, initial, edges);
  return 0;
}
