/* Turns a recorded history into a starting graph and a stream of operations. */
#include "jobs/program/commands.h"
#include "jobs/program/convert/history.h"
#include "jobs/program/output.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  const History *history;
  Table arcs;    /* present; in an undirected history, from the lesser node */
  bool *is_seen; /* by node: it is in the graph or an insertion */
  uint64_t insertions, deletions, dropped;
} Replay;

/* Whether the event belongs in the output. In a directed history, an edge lasts while either of its
 * directions does. */
static bool follow(Replay *replay, const Event *event) {
  const uint64_t arc = history_arc(replay->history, event);
  if (event->inserts)
    table_put(&replay->arcs, arc, 0);
  else
    table_remove(&replay->arcs, arc);
  return !replay->history->is_directed || event->u == event->v ||
         table_get(&replay->arcs, pair_key(event->v, event->u)) == TABLE_ABSENT;
}

static void write_event(Replay *replay, Output *output, char letter, const Event *event) {
  const Names *names = &replay->history->names;
  output_pair(output, letter, names, names_name(names, event->u), names_name(names, event->v));
  replay->is_seen[event->u] = replay->is_seen[event->v] = true;
}

/* The header keeps the first edge from being taken for a size line. */
static uint64_t write_graph(Replay *replay, const char *path, size_t initial) {
  const Event *events = replay->history->events.at;
  for (size_t i = 0; i < initial; i++) follow(replay, &events[i]);
  Output *output = output_open(path);
  output_printf(output, "source target\n");
  Table written = {0};
  for (const Event *event = events; event < events + initial; event++) {
    const uint64_t edge = pair_key(MIN(event->u, event->v), MAX(event->u, event->v));
    const uint64_t arc = history_arc(replay->history, event);
    if (table_get(&replay->arcs, arc) == TABLE_ABSENT || table_get(&written, edge) != TABLE_ABSENT)
      continue;
    table_put(&written, edge, 0);
    write_event(replay, output, 0, event);
  }
  output_close(output);
  return written.count;
}

static void write_stream(Replay *replay, const char *path, size_t initial) {
  Output *output = output_open(path);
  for (size_t i = initial; i < replay->history->events.count; i++) {
    const Event *event = &replay->history->events.at[i];
    if (!follow(replay, event) ||
        !(event->inserts || (replay->is_seen[event->u] && replay->is_seen[event->v]))) {
      replay->dropped++;
      continue;
    }
    write_event(replay, output, event->inserts ? 'A' : 'D', event);
    ++*(event->inserts ? &replay->insertions : &replay->deletions);
  }
  output_close(output);
}

int command_convert(Arguments arguments, Job *job) {
  (void)job;
  bool quiet = false;
  const char *paths[3];
  ReadOptions reading = default_reading(&quiet);
  double window = -1;
  uint64_t initial = UINT64_MAX;
  const Option options[] = {{"--format", VALUE_TEXT, &reading.format},
                            {"--initial", VALUE_COUNT, &initial},
                            {"--window", VALUE_REAL, &window},
                            {"--quiet", VALUE_FLAG, &quiet},
                            {0}};
  arguments_parse(arguments, options, "HISTORY GRAPH OPS", paths);
  if (window == 0) fail(STATUS_INVALID, "--window takes a time above 0");
  const NamedFile outputs[] = {{"GRAPH", paths[1]}, {"OPS", paths[2]}};
  require_distinct_files(&(NamedFile){"HISTORY", paths[0]}, 1, outputs, LENGTH(outputs));
  const History history = history_read(paths[0], &reading, window);
  if (initial == UINT64_MAX)
    for (initial = 0; initial < history.events.count && history.events.at[initial].inserts;)
      initial++;
  initial = MIN(initial, history.events.count);

  Replay replay = {.history = &history, .is_seen = NEW(bool, names_count(&history.names))};
  const uint64_t edges = write_graph(&replay, paths[1], initial);
  write_stream(&replay, paths[2], initial);
  if (!quiet)
    fprintf(stderr,
            "dyndist: the first %" PRIu64 " events give a graph of %" PRIu64
            " edges; the stream has %" PRIu64 " insertions and %" PRIu64 " deletions; %" PRIu64
            " events that change nothing are left out\n",
            initial, edges, replay.insertions, replay.deletions, replay.dropped);
  return 0;
}
