#include "jobs/program/convert/history.h"

#include "engine/io/formats/edge_values.h"
#include "engine/io/formats/konect.h"
#include "jobs/program/arguments.h"

#include <math.h>

typedef enum { HISTORY_SEQ, HISTORY_KONECT, HISTORY_TEMPORAL } HistoryFormat;

typedef struct {
  Reading reading;
  HistoryFormat format;
  EdgeLayout layout;
  Fields fields;
  Bytes label, joined;
  Events events;
  size_t weight_column; /* NO_COLUMN unless weights are wanted */
  bool is_bipartite, has_times;
  bool has_values; /* in the third column, where -1 is then no deletion */
} Reader;

static Node read_node(Reader *reader, size_t end) {
  const size_t column = reader->layout.columns[end];
  Text text = fields_text(&reader->fields, column);
  if (reader->format != HISTORY_TEMPORAL || text_is_empty(text) || text_find(text, "\n"))
    lines_number(reader->reading.lines, text, "a node's number");
  if (reader->is_bipartite) {
    text_keep(&reader->label, text_of(end ? "R" : "L"));
    APPEND(reader->label, text.at, text_length(text));
    text = text_in(&reader->label);
  }
  return reading_named_node(&reader->reading, text);
}

static Moment read_real(const Reader *reader, size_t column, const char *what) {
  const Text text = reader->fields.all.at[column].text;
  uint64_t whole;
  if (text_to_number(text, &whole)) return (Moment)whole;
  char *end;
  const Moment value = strtold(text.at, &end);
  if (end != text.end || text_is_empty(text) || !isfinite(value))
    lines_fail(reader->reading.lines, "expected %s, found \"%.*s\"", what, TEXT_ARGS(text));
  return value;
}

static void read_flag(const Reader *reader, Event *event) {
  const size_t width = reader->fields.all.count;
  const Text flag = width ? reader->fields.all.at[0].text : text_of("");
  event->inserts = text_is(flag, "1");
  if (width < 3 || (!event->inserts && !text_is(flag, "0")))
    lines_fail(reader->reading.lines, "expected \"1 u v\" to insert or \"0 u v\" to delete; for "
                                      "\"u v time\", give --format temporal");
}

static void read_sign_and_time(Reader *reader, Event *event) {
  const Lines *lines = reader->reading.lines;
  const size_t width = reader->fields.all.count;
  if (width < 3)
    lines_fail(lines,
               "expected \"u v time\" or \"u v sign time\"; a plain graph needs no conversion");
  const bool is_weight = reader->has_values || (reader->weight_column == 2 &&
                                                !text_is(reader->fields.all.at[2].text, "-1"));
  const Moment sign = is_weight ? 1 : read_real(reader, 2, "+1 or -1");
  if (sign <= 0 && sign != -1)
    lines_fail(lines, "the third column must be -1 to delete, or positive to insert");
  event->inserts = sign > 0;
  if (reader->events.count && (width > 3) != reader->has_times)
    lines_fail(lines, "some rows have a time and some do not");
  reader->has_times = width > 3;
  if (reader->has_times) event->time = read_real(reader, 3, "a time");
}

/* It is in the first column that is no end and no weight. */
static void read_time(Reader *reader, Event *event) {
  const size_t *ends = reader->layout.columns;
  size_t column = 0;
  while (column == ends[0] || column == ends[1] || column == reader->weight_column) column++;
  if (reader->fields.all.count <= MAX(column, MAX(ends[0], ends[1])))
    lines_fail(reader->reading.lines, "expected \"u v time\"%s",
               reader->reading.wants_weights ? " and a weight" : "");
  event->time = read_real(reader, column, "a time as a number");
  reader->has_times = true;
}

static void read_weight(Reader *reader, const Event *event) {
  const Fields *row = &reader->fields;
  WeightList *weights = &reader->reading.weights;
  const size_t column = reader->weight_column;
  if (event->inserts)
    weights_add(weights, reader->reading.lines, event->line,
                column < row->all.count ? row->all.at[column].text : text_of(""));
  else
    weights_add_placeholder(weights);
}

static Event read_event(Reader *reader) {
  Event event = {.line = reader->reading.lines->at.number, .inserts = true};
  switch (reader->format) {
  case HISTORY_SEQ: read_flag(reader, &event); break;
  case HISTORY_KONECT: read_sign_and_time(reader, &event); break;
  case HISTORY_TEMPORAL: read_time(reader, &event); break;
  }
  event.u = read_node(reader, 0);
  event.v = read_node(reader, 1);
  if (reader->reading.wants_weights) read_weight(reader, &event);
  return event;
}

/* No history begins with a deletion, or has nodes that look like seconds since 1970 at one end. */
static bool has_flags(const Sample *sample) {
  enum { EPOCH_TIME = 600000000, SMALL_NODE = 1000000 };
  bool ends_in_times = true;
  for (size_t i = 0; i < sample->rows.count; i++) {
    uint64_t numbers[3];
    if (text_numbers(sample->rows.at[i].text, numbers, 3) != 3 || numbers[0] > 1) return false;
    if (!i && !numbers[0] && !sample->comments.count) return false;
    ends_in_times &= numbers[2] >= EPOCH_TIME && numbers[1] < SMALL_NODE;
  }
  return !ends_in_times;
}

/* "1 u v w" and "0 u v". */
static bool has_flags_and_weights(const Sample *sample, Fields *fields) {
  bool has_deletion = false;
  for (size_t i = 0; i < sample->rows.count; i++) {
    if (!fields_split(fields, sample->rows.at[i].text, BLANKS) || !fields->all.count) return false;
    const bool deletes = fields->all.count == 3 && text_is(fields->all.at[0].text, "0");
    if (!deletes && (fields->all.count != 4 || !text_is(fields->all.at[0].text, "1"))) return false;
    has_deletion |= deletes && i;
  }
  return has_deletion;
}

/* KONECT's third column is the weight, and its rows have only numbers. */
static HistoryFormat detect_weighted_history(Reader *reader, char delimiter) {
  const Sample *sample = &reader->reading.sample;
  if (has_flags_and_weights(sample, &reader->fields)) return HISTORY_SEQ;
  const bool is_numbered = split_row(&reader->fields, sample->rows.at[0].text, delimiter) &&
                           reader->fields.all.count &&
                           text_is_digits(reader->fields.all.at[0].text);
  return is_numbered && !reader->reading.options->weight ? HISTORY_KONECT : HISTORY_TEMPORAL;
}

/* HISTORY_TEMPORAL may yet turn out to have signs: see take_times_as_signs(). */
static HistoryFormat detect_history(Reader *reader, char delimiter, bool needs_times) {
  const Sample *sample = &reader->reading.sample;
  if (text_find(text_of(reader->reading.lines->source->name), ".seq")) return HISTORY_SEQ;
  if (sample_is_konect(sample) || !sample->rows.count) return HISTORY_KONECT;
  if (reader->reading.wants_weights) return detect_weighted_history(reader, delimiter);
  if (!needs_times && has_flags(sample)) return HISTORY_SEQ;
  split_row(&reader->fields, sample->rows.at[sample->rows.count - 1].text, delimiter);
  return reader->fields.all.count == 3 ? HISTORY_TEMPORAL : HISTORY_KONECT;
}

/* A third column that is -1 or positive, and -1 somewhere, is KONECT's sign. So is one of 1s. */
static void take_times_as_signs(Reader *reader) {
  bool has_minus = false, has_only_ones = true;
  for (size_t i = 0; i < reader->events.count; i++) {
    const Moment value = reader->events.at[i].time;
    if (value <= 0 && value != -1) return;
    has_minus |= value == -1;
    has_only_ones &= value == 1;
  }
  if (!has_minus && !has_only_ones) return;
  for (size_t i = 0; i < reader->events.count; i++)
    reader->events.at[i].inserts = reader->events.at[i].time > 0;
  reader->has_times = false;
}

static void find_layout(Reader *reader, char delimiter) {
  const size_t first = reader->format == HISTORY_SEQ;
  reader->layout = (EdgeLayout){.delimiter = delimiter, .columns = {first, first + 1}};
  if (reader->format != HISTORY_TEMPORAL) return;
  reader->layout = detect_edge_layout(&reader->reading, &reader->fields, delimiter);
  if (reader->layout.columns[1] > 1 && !reader->layout.is_named)
    reading_note(&reader->reading, "the ends are taken to be columns %zu and %zu",
                 reader->layout.columns[0] + 1, reader->layout.columns[1] + 1);
}

static size_t find_weights(Reader *reader) {
  Reading *reading = &reader->reading;
  const SampleRows *rows = &reading->sample.rows;
  if (!reading->wants_weights || !rows->count) return NO_COLUMN;
  reading->weights.doubts_points = reader->layout.delimiter == ';';
  if (reader->format != HISTORY_TEMPORAL && !reading->options->weight)
    return reader->layout.columns[1] + 1;
  Fields names = {0};
  TableHead head = layout_table_head(reading, &reader->layout, &names);
  for (size_t i = 0; i < rows->count; i++)
    if (split_row(&reader->fields, rows->at[i].text, reader->layout.delimiter))
      head.width = MAX(head.width, reader->fields.all.count);
  head.has_times = true;
  if (!head.line) head.line = rows->at[0].line;
  return weight_column_find(reading, &head);
}

/* Returns the decimals. */
static uint32_t settle_weights(Reader *reader) {
  Reading *reading = &reader->reading;
  const uint32_t decimals =
      weights_settle(&reading->weights, reading->lines, listener_of(reading->options),
                     read_options_decimals(reading->options), DIRECTIONS, NULL);
  for (size_t i = 0; i < reader->events.count; i++) {
    Event *event = &reader->events.at[i];
    event->weight = reading->weights.values.at[i];
    event->inserts &= event->weight != NO_WEIGHT;
  }
  weights_release(&reading->weights);
  return decimals;
}

static int by_time(const void *a, const void *b) {
  const Event *left = a, *right = b;
  return left->time != right->time ? ORDER(left->time, right->time)
                                   : ORDER(left->line, right->line);
}

/* The events are sorted, so sightings run out in their own order. One that only renews an edge is
 * no event, unless it has a weight. An edge seen again just as it runs out is deleted and inserted.
 */
static void add_expiries(History *history, Moment window) {
  const Event *events = history->events.at;
  Events result = {0};
  Table last_seen = {0};
  for (uint32_t now = 0, oldest = 0; now < history->events.count; now++) {
    for (; oldest < now && events[now].time - events[oldest].time >= window; oldest++) {
      Event expiry = events[oldest];
      if (table_get(&last_seen, history_arc(history, &expiry)) != oldest) continue;
      table_remove(&last_seen, history_arc(history, &expiry));
      expiry.time += window;
      expiry.inserts = false;
      PUSH(result, expiry);
    }
    const uint64_t arc = history_arc(history, &events[now]);
    if (history->is_weighted || events[now].inserts == (table_get(&last_seen, arc) == TABLE_ABSENT))
      PUSH(result, events[now]);
    if (events[now].inserts)
      table_put(&last_seen, arc, now);
    else
      table_remove(&last_seen, arc);
  }
  table_release(&last_seen);
  RELEASE(history->events);
  history->events = result;
}

History history_read(const char *path, const ReadOptions *options, Moment window) {
  static const char *const format_names[] = {"seq", "konect", "temporal", NULL};
  Reader reader = {.reading = reading_open(path, options)};
  Lines *lines = reader.reading.lines;
  const bool is_weighted = reader.reading.wants_weights;
  Sample *sample = &reader.reading.sample;
  sample_take(sample, lines, 0);
  char delimiter = detect_delimiter(sample, lines, &reader.fields);
  if (delimiter == ';') delimiter = reconsider_semicolons(sample, lines, &reader.fields);
  if (is_weighted) delimiter = values_delimiter(sample, &reader.fields, delimiter);
  konect_require_weights(&reader.reading);
  reader.has_values = konect_kind(sample) == KONECT_VALUES;
  reader.is_bipartite = sample_declares(sample, "bip");
  reader.format = options->format
                      ? (HistoryFormat)arguments_choice("--format", options->format, format_names)
                      : detect_history(&reader, delimiter, window > 0);
  find_layout(&reader, delimiter);
  reader.weight_column = find_weights(&reader);
  for (Text line; lines_next(lines, &line);) {
    line = text_trim(line);
    if (line_is_skipped(line) || lines->at.number <= reader.layout.skipped_lines) continue;
    split_whole_row(&reader.fields, line, delimiter, lines, &reader.joined);
    if (PUSH(reader.events, read_event(&reader)) == MAX_EDGES)
      lines_fail(lines, "the history is past the limit of %" PRIu64 " events", MAX_EDGES);
  }
  const uint32_t decimals = is_weighted ? settle_weights(&reader) : 0;
  if (!options->format && reader.format == HISTORY_TEMPORAL && !is_weighted)
    take_times_as_signs(&reader);
  if (window > 0 && !reader.has_times)
    lines_fail_at(lines, 1, "--window needs a time in each row, and this history has none");
  if (reader.has_times) SORT(reader.events, by_time);
  const bool is_directed = sample_declares(sample, "asym") ||
                           (sample_declares(sample, "directed") && !options->undirected) ||
                           (options->directed && !sample_declares_undirected(sample));
  History history = {reader.reading.file.names, reader.events, is_directed, is_weighted, decimals};
  if (window > 0) add_expiries(&history, window);
  return history;
}
