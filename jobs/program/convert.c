/* Turns a recorded history into a starting graph and a stream of operations. */
#include "engine/io/formats/edge_layout.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"

#include <math.h>
#include <stdio.h>

typedef enum { HISTORY_SEQ, HISTORY_KONECT } HistoryFormat;

typedef struct {
  double time;
  uint64_t line;
  Node u, v;
  bool inserts;
} Event;

typedef struct {
  Lines *lines;
  Fields fields;
  Names names;
  Bytes label;
  VECTOR(Event) events;
  bool is_bipartite, is_directed, has_times;
} History;

static Node read_node(History *history, size_t column, char side) {
  Text text = fields_text(&history->fields, column);
  lines_number(history->lines, text, "a node's number");
  if (history->is_bipartite) {
    history->label.count = 0;
    PUSH(history->label, side);
    APPEND(history->label, text.at, text_length(text));
    text = (Text){history->label.at, history->label.at + history->label.count};
  }
  return names_add(&history->names, names_parse(&history->names, text, true));
}

static double read_real(History *history, size_t column, const char *what) {
  const Text text = history->fields.all.at[column].text;
  char *end;
  const double value = strtod(text.at, &end);
  if (end != text.end || text_is_empty(text) || !isfinite(value))
    lines_fail(history->lines, "expected %s, found \"%.*s\"", what, TEXT_ARGS(text));
  return value;
}

static Event read_event(History *history, HistoryFormat format) {
  const size_t width = history->fields.all.count;
  Event event = {.line = history->lines->at.number, .inserts = true};
  if (format == HISTORY_SEQ) {
    const Text flag = width ? history->fields.all.at[0].text : text_of("");
    event.inserts = text_is(flag, "1");
    if (width < 3 || (!event.inserts && !text_is(flag, "0")))
      lines_fail(history->lines, "expected \"1 u v\" to insert or \"0 u v\" to delete");
  } else {
    if (width < 3)
      lines_fail(history->lines, "expected \"u v sign time\"; a plain graph needs no conversion");
    const double sign = read_real(history, 2, "+1 or -1");
    if (sign <= 0 && sign != -1)
      lines_fail(history->lines, "the third column must be -1 to delete, or positive to insert");
    event.inserts = sign > 0;
    if (history->events.count && (width > 3) != history->has_times)
      lines_fail(history->lines, "some rows have a time and some do not");
    history->has_times = width > 3;
    if (history->has_times) event.time = read_real(history, 3, "a time");
  }
  event.u = read_node(history, format == HISTORY_SEQ, 'L');
  event.v = read_node(history, (format == HISTORY_SEQ) + 1U, 'R');
  return event;
}

static HistoryFormat detect_history(const History *history, const Sample *sample) {
  if (text_find(text_of(history->lines->source->name), ".seq")) return HISTORY_SEQ;
  if (history->is_bipartite || history->is_directed || sample_declares(sample, "sym"))
    return HISTORY_KONECT;
  for (size_t i = 0; i < sample->rows.count; i++) {
    uint64_t numbers[3];
    if (text_numbers(sample->rows.at[i].text, numbers, 3) != 3 || numbers[0] > 1)
      return HISTORY_KONECT;
  }
  return HISTORY_SEQ;
}

static int by_time(const void *a, const void *b) {
  const Event *left = a, *right = b;
  return left->time != right->time ? ORDER(left->time, right->time)
                                   : ORDER(left->line, right->line);
}

static void read_history(History *history, const char *path, const char *format_name) {
  static const char *const format_names[] = {"seq", "konect", NULL};
  Sample sample = {0};
  history->lines = lines_open(path);
  lines_mark(history->lines);
  sample_take(&sample, history->lines);
  lines_unmark(history->lines);
  history->is_bipartite = sample_declares(&sample, "bip");
  history->is_directed = sample_declares(&sample, "asym");
  const HistoryFormat format =
      format_name ? (HistoryFormat)arguments_choice("--format", format_name, format_names)
                  : detect_history(history, &sample);
  const char delimiter = detect_delimiter(&sample, &history->fields);
  for (Text line; lines_next(history->lines, &line);) {
    line = text_trim(line);
    if (line_is_skipped(line)) continue;
    if (!split_row(&history->fields, line, delimiter))
      lines_fail(history->lines, "a quote is not closed");
    PUSH(history->events, read_event(history, format));
  }
  if (history->has_times) SORT(history->events, by_time);
}

typedef struct {
  const History *history;
  Table arcs;    /* present; in an undirected history, from the lesser node */
  bool *is_seen; /* by node: it is in the graph or an insertion */
  uint64_t insertions, deletions, dropped;
} Replay;

/* Whether the event belongs in the output. In a directed history, an edge lasts while either of its
 * directions does. */
static bool follow(Replay *replay, const Event *event) {
  const bool flip = !replay->history->is_directed && event->v < event->u;
  const uint64_t arc = flip ? pair_key(event->v, event->u) : pair_key(event->u, event->v);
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
    const uint64_t arc = replay->history->is_directed ? pair_key(event->u, event->v) : edge;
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
  const char *format = NULL, *paths[3];
  uint64_t initial = UINT64_MAX;
  const Option options[] = {{"--format", VALUE_TEXT, &format},
                            {"--initial", VALUE_COUNT, &initial},
                            {"--quiet", VALUE_FLAG, &quiet},
                            {0}};
  arguments_parse(arguments, options, "HISTORY GRAPH OPS", paths);
  const NamedFile outputs[] = {{"GRAPH", paths[1]}, {"OPS", paths[2]}};
  require_distinct_files(&(NamedFile){"HISTORY", paths[0]}, 1, outputs, LENGTH(outputs));
  History history = {0};
  read_history(&history, paths[0], format);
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
