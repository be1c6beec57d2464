/* Edge lists: two columns of numbers or labels, among any others. */
#include "engine/io/formats/edge_counts.h"
#include "engine/io/formats/edge_traps.h"
#include "engine/io/formats/edge_values.h"
#include "engine/io/formats/konect.h"
#include "engine/io/formats/readers.h"
#include "engine/io/formats/unread.h"
#include "engine/io/pairs.h"

#include <stdio.h>

typedef struct {
  Reading *reading;
  Fields fields;
  EdgeLayout layout;
  EdgeTraps traps;
  EdgeCounts counts;
  EdgeValues values;
  bool reads_values, has_tuples;
  Bytes label, joined;
  bool saw_broken_name;
  /* Of a row after which the traps have nothing to learn from more rows like it. */
  char plain_separator;
  size_t plain_width;
  Pairs pairs;
} EdgeList;

static inline Node node_of(EdgeList *list, Name name) {
  Names *names = &list->reading->file.names;
  const Node known = names_find(names, name);
  if (known != NO_NODE) return known;
  if (name >= LABEL_BIT)
    traps_see_new_label(&list->traps, names, name, list->reading->lines->at.number);
  return reading_add_node(list->reading, name);
}

static inline bool lacks_field(const EdgeList *list, size_t column) {
  return column >= list->fields.all.count || text_is_empty(list->fields.all.at[column].text);
}

static _Noreturn void fail_missing_end(const EdgeList *list, size_t column, Text row) {
  const bool like_lists = list->fields.all.count == 1 && list->traps.ragged_line &&
                          !list->layout.header && !list->layout.is_named;
  lines_fail(list->reading->lines, "an edge needs a node in column %zu, but the line is \"%.*s\"%s",
             column + 1, TEXT_ARGS(text_trim(row)),
             like_lists ? traps_lists_hint(&list->layout) : "");
}

static Text unbroken(EdgeList *list, Text name) {
  if (!list->saw_broken_name)
    reading_note_at(list->reading, list->reading->lines->at.number,
                    "a line break in a node's name is read as a blank");
  list->saw_broken_name = true;
  return text_on_one_line(&list->fields.scratch, text_keep(&list->label, name));
}

__attribute__((always_inline)) static inline Node read_node(EdgeList *list, size_t column,
                                                            char side, Text row) {
  Reading *reading = list->reading;
  if (lacks_field(list, column)) fail_missing_end(list, column, row);
  Text text = fields_text(&list->fields, column);
  if (row.at == list->joined.at && memchr(text.at, '\n', text_length(text)))
    text = unbroken(list, text);
  if (list->has_tuples && text_length(text) > 2 && *text.at == '\'' && text.end[-1] == '\'')
    text = (Text){text.at + 1, text.end - 1};
  if (reading->format == FORMAT_BIPARTITE) {
    list->label.count = 0;
    PUSH(list->label, side);
    APPEND(list->label, text.at, text_length(text));
    text = text_in(&list->label);
  }
  return node_of(list, names_parse(&reading->file.names, text, true));
}

/* A row that begins like a comment is an edge if it fills the columns and begins with a node. */
static bool is_comment(EdgeList *list, Text row) {
  Names *names = &list->reading->file.names;
  const bool fits = text_length(row) > 1 && (*row.at == '#' || *row.at == '%') &&
                    !is_blank(row.at[1]) && split_row(&list->fields, row, list->layout.delimiter) &&
                    list->fields.all.count >= 2 &&
                    (list->fields.all.count == list->layout.width ||
                     list->traps.widths >> MIN(list->fields.all.count, 63) & 1);
  if (fits && text_length(list->fields.all.at[0].text) > 1 &&
      names_parse(names, list->fields.all.at[0].text, false) != NO_NAME)
    return false;
  traps_see_comment(&list->traps, list->reading, &list->layout, row, fits ? &list->fields : NULL);
  return true;
}

static void learn_plain_rows(EdgeList *list, Text row) {
  const EdgeLayout *layout = &list->layout;
  if (!is_digit(*row.at) || layout->columns[0] != 0 || layout->columns[1] != 1 ||
      list->reading->format != FORMAT_EDGES || list->traps.first_counts_rows ||
      list->traps.first_is_flag || !values_are_plain(&list->values) || list->has_tuples)
    return;
  const char separator = row.at[strspn(row.at, "0123456789")];
  if (separator != layout->delimiter && (separator != '\t' || layout->delimiter != BLANKS)) return;
  list->plain_separator = separator;
  list->plain_width = list->fields.all.count;
}

__attribute__((always_inline)) static inline void read_row(EdgeList *list, Text line) {
  Reading *reading = list->reading;
  const EdgeLayout *layout = &list->layout;
  const uint64_t number = reading->lines->at.number;
  Text row = text_trim(line);
  if (number <= layout->skipped_lines || (layout->header && text_equals(row, layout->header->text)))
    return;
  if (line_is_skipped(row) && is_comment(list, row)) return;
  if (list->has_tuples) line = row = tuple_unwrapped(row);
  if (layout->ends_rows_with_semicolon && text_ends_with(row, ";")) line.end = --row.end;
  /* Under a header, a leading tab is an empty column; elsewhere it is a stray blank. */
  row = split_whole_row(&list->fields, layout->header ? line : row, layout->delimiter,
                        reading->lines, &list->joined);
  if (!list->traps.rows && counts_hold_back(&list->counts, reading, layout, &list->fields)) return;
  if (layout->lists_nodes && lacks_field(list, layout->columns[0]) &&
      lacks_field(list, layout->columns[1])) {
    read_node(list, 0, 'L', row);
    return;
  }
  const Node u = read_node(list, layout->columns[0], 'L', row);
  reading_add_edge(reading, u, read_node(list, layout->columns[1], 'R', row));
  if (list->reads_values) values_read(&list->values, &list->fields);
  traps_see_row(&list->traps, &list->fields, number);
  if (list->plain_width != list->fields.all.count) learn_plain_rows(list, row);
}

/* What follows the two ends. */
static inline bool is_plain_rest(const EdgeList *list, Text rest) {
  const char *c = rest.at;
  if (*c != list->plain_separator) return false;
  if (list->traps.third_is_sign)
    return text_length(rest) == 2 && c[1] == '1' && list->plain_width == 3;
  if (list->traps.saw_attributes && is_dictionary((Text){c + 1, rest.end})) return true;
  for (size_t column = 2; column < list->plain_width; column++) {
    if (*c++ != list->plain_separator) return false;
    const char *start = c;
    while (is_digit(*c) || (c > start && *c == '.') || (is_letter(*c) && !list->traps.all_numeric))
      c++;
    if (c == start) return false;
  }
  return c == rest.end;
}

/* Nearly every row of a large file is two whole numbers, and perhaps further numbers, words or
 * attributes.
 */
static inline bool read_plain_row(EdgeList *list, Text line) {
  Name u, v;
  const char separator = list->plain_separator;
  const char *c = list->plain_width ? scan_plain_number(line.at, &u) : NULL;
  c = c && *c == separator ? scan_plain_number(c + 1, &v) : NULL;
  if (!c || (c == line.end ? list->plain_width > 2 : !is_plain_rest(list, (Text){c, line.end})))
    return false;
  const Node first = node_of(list, u);
  reading_add_edge(list->reading, first, node_of(list, v));
  return true;
}

static bool next_line(EdgeList *list, Text *line) {
  Reading *reading = list->reading;
  const size_t parts = list->plain_width == 2 ? pairs_take(&list->pairs, reading->lines,
                                                           list->plain_separator, 0, NO_NODE)
                                              : 0;
  for (const Edges *part = list->pairs.parts; part < list->pairs.parts + parts; part++)
    for (size_t i = 0; i < part->count; i++) {
      const Node first = node_of(list, part->at[i].u);
      reading_add_edge(reading, first, node_of(list, part->at[i].v));
    }
  return lines_next(reading->lines, line);
}

/* As read_plain_row(), where the third of the columns is the weight. */
static inline bool read_plain_weighted_row(EdgeList *list, Text line) {
  Name u, v;
  const char separator = list->plain_separator;
  const char *c = scan_plain_number(line.at, &u);
  c = c && *c == separator ? scan_plain_number(c + 1, &v) : NULL;
  if (!c || c == line.end || !is_plain_rest(list, (Text){c, line.end})) return false;
  Text weight = {c + 1, c + 1};
  while (weight.end < line.end && *weight.end != separator) weight.end++;
  const Node first = node_of(list, u);
  reading_add_edge(list->reading, first, node_of(list, v));
  reading_weigh(list->reading, weight);
  return true;
}

static void take_weighted_runs(EdgeList *list) {
  Reading *reading = list->reading;
  uint64_t line = reading->lines->at.number;
  const size_t parts = pairs_take(&list->pairs, reading->lines, list->plain_separator, 0, NO_NODE);
  for (size_t part = 0; part < parts; part++) {
    const Edges edges = list->pairs.parts[part];
    for (size_t i = 0; i < edges.count; i++) {
      const Node first = node_of(list, edges.at[i].u);
      reading_add_edge(reading, first, node_of(list, edges.at[i].v));
      reading_weigh_whole(reading, ++line, list->pairs.weights[part].at[i]);
    }
  }
}

/* Rows of several widths each need a look, since a delimiter may have split their weights. */
static void read_weighted_rows(EdgeList *list) {
  list->pairs.has_weights = true;
  for (Text line;;) {
    const bool is_plain =
        list->values.weight_column == 2 && list->plain_width > 2 && !list->traps.ragged_line;
    if (is_plain && list->plain_width == 3) take_weighted_runs(list);
    if (!lines_next(list->reading->lines, &line)) return;
    if (!is_plain || !read_plain_weighted_row(list, line)) read_row(list, line);
  }
}

/* With labels, a header that has unusual names cannot be told from an edge. */
static bool first_edge_may_be_header(const EdgeList *list) {
  const Reading *reading = list->reading;
  if (reading->options->columns || list->layout.header || reading->edges.count < 3 ||
      reading->format == FORMAT_BIPARTITE || names_name(&reading->file.names, 0) < LABEL_BIT)
    return false;
  for (size_t i = 1; i < reading->edges.count; i++)
    if (MIN(reading->edges.at[i].u, reading->edges.at[i].v) <= reading->edges.at[0].v) return false;
  return true;
}

static void note_guessed_columns(const EdgeList *list) {
  const Reading *reading = list->reading;
  const EdgeLayout *layout = &list->layout;
  char reason[128] = "";
  if (layout->rule)
    snprintf(reason, sizeof reason, ", since column %zu %s", layout->aside + 1,
             layout->rule->reason);
  const bool like_lists = list->traps.ragged_line && !layout->header;
  reading_note(reading,
               "the ends are taken to be columns %zu and %zu%s, so the first edge is \"%s\" to "
               "\"%s\"%s; --columns picks others%s",
               layout->columns[0] + 1, layout->columns[1] + 1, reason,
               names_shown(&reading->file.names, reading->edges.at[0].u).text,
               names_shown(&reading->file.names, reading->edges.at[0].v).text,
               first_edge_may_be_header(list) ? ", which may be a header" : "",
               like_lists ? traps_lists_hint(layout) : "");
}

static void note_columns(const EdgeList *list) {
  const Reading *reading = list->reading;
  const EdgeLayout *layout = &list->layout;
  const bool is_wide =
      reading->edges.count &&
      list->traps.widths >> (3 + (reading->wants_weights && layout->columns[1] == 1));
  if (is_wide && !layout->is_named && !(list->traps.saw_attributes && layout->columns[1] == 1))
    note_guessed_columns(list);
  else if (first_edge_may_be_header(list))
    reading_note(reading,
                 "line %" PRIu64 " is read as an edge, though its nodes occur nowhere else; if it "
                 "is a header, give its two names with --columns",
                 list->traps.first_line);
  else if (is_wide && layout->columns[1] != 1 && !reading->wants_weights)
    reading_note(reading,
                 "the edges are columns %zu and %zu; weights and other columns are ignored, unless "
                 "--weight picks one",
                 layout->columns[0] + 1, layout->columns[1] + 1);
}

static char choose_delimiter(EdgeList *list) {
  Reading *reading = list->reading;
  Sample *sample = &reading->sample;
  if (reading->options->delimiter) {
    const char given = delimiter_named(reading->options->delimiter);
    sample_release(sample);
    sample_take(sample, reading->lines, given);
    return given;
  }
  list->has_tuples = sample_unwrap_tuples(sample, &list->fields);
  if (list->has_tuples) return ',';
  char delimiter = detect_delimiter(sample, reading->lines, &list->fields);
  if (delimiter == ';' && !reading->options->reads_as_0_2)
    delimiter = reconsider_semicolons(sample, reading->lines, &list->fields);
  return (char)(reading->wants_weights ? values_delimiter(sample, &list->fields, delimiter)
                                       : delimiter);
}

/* SNAP calls a graph directed that lists each edge from both ends. */
static void follow_comments(const EdgeList *list) {
  Reading *reading = list->reading;
  const Sample *sample = &reading->sample;
  if (sample_declares(sample, "directed")) reading_see_directions(reading, LISTS_ARCS);
  if (sample_declares(sample, "asym")) reading_see_directions(reading, DECLARES_DIRECTIONS);
  if (sample_declares_undirected(sample) && list->values.ways.column == NO_COLUMN)
    reading_join_both_ways(reading, 0, reading->edges.count);
  if (!reading->options->reads_as_0_2) konect_add_isolated_nodes(reading);
}

void read_edge_list(Reading *reading) {
  traps_check_start(reading);
  konect_require_graph(reading);
  EdgeList list = {.reading = reading, .pairs.threads = reading->options->threads};
  const char delimiter = choose_delimiter(&list);
  if (!reading->options->columns) refuse_adjacency_matrix(reading, delimiter);
  list.layout = detect_edge_layout(reading, &list.fields, delimiter);
  list.values = values_open(reading, &list.layout, &list.fields);
  list.reads_values = reading->wants_weights || !values_are_plain(&list.values);
  const bool third_is_value = list.values.weight_column == 2 || list.values.id_column == 2 ||
                              list.values.ways.column == 2 ||
                              konect_kind(&reading->sample) == KONECT_VALUES;
  traps_init(&list.traps, third_is_value, list.layout.width);
  if (reading->wants_weights)
    read_weighted_rows(&list);
  else
    for (Text line; next_line(&list, &line);)
      if (!read_plain_row(&list, line)) read_row(&list, line);
  values_close(&list.values);
  counts_settle(&list.counts, reading, &list.layout, list.traps.widths);
  traps_check_end(&list.traps, reading, &list.layout);
  note_columns(&list);
  const size_t used =
      2u + (list.values.id_column != NO_COLUMN) + (list.values.ways.column != NO_COLUMN);
  reading->has_weights = list.traps.widths >> (used + 1) && list.layout.columns[1] == 1;
  follow_comments(&list);
  if (!reading->file.entries) reading_note(reading, "it lists no edges");
  fields_release(&list.fields);
  pairs_release(&list.pairs);
  RELEASE(list.label);
  RELEASE(list.joined);
}
