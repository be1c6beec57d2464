/* Formats with a node and its neighbours on each row: adjacency lists, and Cytoscape's SIF. */
#include "engine/io/formats/node_lists.h"

#include "engine/io/formats/assembly.h"
#include "engine/io/formats/header_words.h"
#include "engine/io/formats/readers.h"
#include "engine/io/formats/rows.h"
#include "engine/io/formats/weight_attribute.h"

typedef enum {
  LIST_PLAIN,     /* a b c */
  LIST_COLON,     /* a: b, c */
  LIST_MULTILINE, /* NetworkX's "a 2", then "b {}" and "c {}" */
  LIST_SIF,       /* a relation b c */
} ListStyle;

typedef struct {
  Reading *reading;
  ListStyle style;
  char delimiter;
  Fields fields;
  uint64_t rows;
  WeightPicker weights;
} Lists;

/* What the sample shows. */
typedef struct {
  uint64_t widths; /* a bit for each number of fields, but for counts above the rows */
  bool heads_differ, has_header, has_attributes;
} Shape;

/* The colon that ends a row's first field, or null. */
static const char *head_colon(Text row) {
  const char *colon = memchr(row.at, ':', text_length(row));
  return colon && colon > row.at && (colon + 1 == row.end || is_blank(colon[1])) ? colon : NULL;
}

static ListStyle style_of(const SampleRows *rows, Fields *fields) {
  bool has_colons = rows->count > 1;
  for (size_t i = 0; i < rows->count; i++) {
    const Text row = rows->at[i].text;
    has_colons &= head_colon(row) && !row.at[strcspn(row.at, "[{(\"")] &&
                  fields_split(fields, (Text){row.at, head_colon(row)}, BLANKS) &&
                  fields->all.count == 1;
    if (fields_split(fields, row, BLANKS) && fields->all.count > 1 &&
        is_dictionary(fields->all.at[1].text))
      return LIST_MULTILINE;
  }
  return has_colons ? LIST_COLON : LIST_PLAIN;
}

/* In SIF, blanks separate only if the file has no tab. */
static char sif_delimiter(const SampleRows *rows) {
  for (size_t i = 0; i < rows->count; i++)
    if (text_find(rows->at[i].text, "\t")) return '\t';
  return BLANKS;
}

static Lists open_lists(Reading *reading, Format format) {
  Lists lists = {
      .reading = reading, .style = LIST_SIF, .delimiter = BLANKS, .weights.reading = reading};
  const SampleRows *rows = &reading->sample.rows;
  if (format == FORMAT_SIF) {
    lists.delimiter = sif_delimiter(rows);
    return lists;
  }
  lists.style = style_of(rows, &lists.fields);
  if (lists.style == LIST_PLAIN) lists.delimiter = detect_list_delimiter(rows, &lists.fields);
  return lists;
}

static bool split_list(Lists *lists, Text row) {
  const char *colon = lists->style == LIST_COLON ? head_colon(row) : NULL;
  Fields *fields = &lists->fields;
  if (lists->style == LIST_SIF) return fields_split(fields, row, lists->delimiter);
  if (!colon) return split_row(fields, row, lists->delimiter);
  const Text rest = {colon + 1, row.end};
  if (!fields_split(fields, rest, text_find(rest, ",") ? ',' : BLANKS)) return false;
  RESIZE(fields->all, fields->all.count + 1);
  memmove(fields->all.at + 1, fields->all.at, (fields->all.count - 1) * sizeof *fields->all.at);
  fields->all.at[0] = (Field){text_trim((Text){row.at, colon}), false};
  return true;
}

static Shape shape_of(Lists *lists) {
  const SampleRows *rows = &lists->reading->sample.rows;
  const Fields *fields = &lists->fields;
  Shape shape = {.heads_differ = true};
  Names heads = {0};
  for (size_t i = 0; i < rows->count; i++) {
    if (!split_list(lists, rows->at[i].text) || !fields->all.count) continue;
    NamedEnds ends;
    shape.has_header |= !i && header_names_ends(fields, &ends) &&
                        (ends.strength == WORDS_SURE || text_find(rows->at[i].text, "_A\t"));
    shape.has_attributes |= fields->all.count > 2 && text_starts_with(fields->all.at[2].text, "{");
    if (fields->all.count == 1 && !shape.widths) continue;
    shape.widths |= UINT64_C(1) << MIN(fields->all.count, 63);
    const Node known = names_count(&heads);
    shape.heads_differ &=
        names_add(&heads, names_parse(&heads, fields->all.at[0].text, true)) == known;
  }
  names_release(&heads);
  return shape;
}

static bool next_list(Lists *lists) {
  Lines *lines = lists->reading->lines;
  for (Text line; lines_next(lines, &line);) {
    line = text_trim(line);
    if (line_is_skipped(line)) continue;
    if (!split_list(lists, line) || !lists->fields.all.count)
      lines_fail(lines, "a quote is not closed, or text follows it, in \"%.*s\"", TEXT_ARGS(line));
    return true;
  }
  return false;
}

static Node node_in(Lists *lists, size_t column) {
  const Text name = fields_text(&lists->fields, column);
  if (text_is_empty(name))
    lines_fail(lists->reading->lines, "column %zu is empty where a node should be", column + 1);
  return reading_named_node(lists->reading, name);
}

static void read_neighbour_rows(Lists *lists, Node node) {
  const Lines *lines = lists->reading->lines;
  const Fields *fields = &lists->fields;
  if (fields->all.count != 2) lines_fail(lines, "expected a node and the count of its neighbours");
  for (uint64_t left = lines_number(lines, fields->all.at[1].text, "a count"); left; left--) {
    if (!next_list(lists))
      lines_fail(lines, "the file ends among a node's neighbours; is it truncated?");
    if (fields->all.count > 1 && !text_starts_with(fields->all.at[1].text, "{"))
      lines_fail(lines, "expected a neighbour and its attributes in braces");
    lists->reading->has_weights |= fields->all.count > 1 && text_length(fields->all.at[1].text) > 2;
    reading_add_edge(lists->reading, node, node_in(lists, 0));
    if (lists->reading->wants_weights)
      picker_take_dictionary(&lists->weights, fields->all.at[fields->all.count - 1].text);
  }
}

static void read_neighbours(Lists *lists, Node node) {
  Reading *reading = lists->reading;
  const Fields *fields = &lists->fields;
  const bool has_relation = lists->style == LIST_SIF && fields->all.count > 1;
  const Way way = has_relation ? way_of_word(fields->all.at[1].text) : WAY_UNSAID;
  for (size_t column = 1 + (size_t)has_relation; column < fields->all.count; column++) {
    if (text_is_empty(fields->all.at[column].text)) continue;
    reading_add_edge(reading, node, node_in(lists, column));
    if (way) reading_direct(reading, way);
  }
}

static void read_lists(void *context) {
  Lists *lists = context;
  for (; next_list(lists); lists->rows++) {
    const Node node = node_in(lists, 0);
    if (lists->style == LIST_SIF && lists->fields.all.count == 2)
      lines_fail(lists->reading->lines, "a SIF row is a node, or a node, a relation and targets");
    if (lists->style == LIST_MULTILINE)
      read_neighbour_rows(lists, node);
    else
      read_neighbours(lists, node);
  }
}

void read_node_lists(Reading *reading) {
  Lists lists = open_lists(reading, reading->format);
  if (reading->wants_weights && lists.style != LIST_MULTILINE)
    reading_refuse_weightless(reading,
                              reading->sample.rows.count ? reading->sample.rows.at[0].line : 1,
                              "each row lists a node and its neighbours; if it is an edge with a "
                              "weight, give --format edges");
  read_lists(&lists);
  picker_finish(&lists.weights);
  fields_release(&lists.fields);
}

bool could_be_sif(Reading *reading) {
  Lists lists = open_lists(reading, FORMAT_SIF);
  const Shape shape = shape_of(&lists);
  fields_release(&lists.fields);
  return !shape.has_header && !(shape.widths >> 2 & 1) && shape.widths >> 3;
}

bool could_be_adjacency_lists(Reading *reading, bool is_hinted) {
  if (!is_hinted && !head_colon(reading->sample.rows.at[0].text)) return false;
  Lists lists = open_lists(reading, FORMAT_ADJACENCY);
  const Shape shape = lists.style == LIST_COLON || is_hinted ? shape_of(&lists) : (Shape){0};
  fields_release(&lists.fields);
  if (lists.style == LIST_MULTILINE) return is_hinted;
  return !shape.has_header && !shape.has_attributes &&
         (shape.heads_differ || __builtin_popcountll(shape.widths) > 1);
}

/* Each node has a row. Rows of one or two widths may still be weighted edges, unless each edge is
 * listed at both ends. */
static bool is_closed(const Lists *lists, bool is_ragged) {
  Reading *reading = lists->reading;
  if (lists->rows != names_count(&reading->file.names) || reading->file.loops) return false;
  reading_build_graph(reading);
  return is_ragged || reading->file.entries == 2 * reading_joined_pairs(reading);
}

bool try_adjacency_lists(Reading *reading) {
  if (reading->wants_weights) return false;
  Reading trial = *reading;
  Lists lists = open_lists(&trial, FORMAT_ADJACENCY);
  const Shape shape = shape_of(&lists);
  const bool is_ragged = __builtin_popcountll(shape.widths) >= 3 || shape.widths >> 1 & 1;
  bool is_read = lists.style == LIST_PLAIN && shape.heads_differ && !shape.has_header &&
                 !shape.has_attributes && shape.widths >> 3 &&
                 (is_ragged || reading->sample.is_whole_file);
  Failure failure = {0};
  is_read = is_read && attempt(current_heap(), read_lists, &lists, &failure) &&
            is_closed(&lists, is_ragged);
  if (failure.status == STATUS_RESOURCES ||
      (failure.status && reading->lines->source->failure.status))
    fail_again(&failure);
  fields_release(&lists.fields);
  if (reading_end_trial(reading, &trial, is_read ? FORMAT_ADJACENCY : FORMAT_EDGES))
    reading_note(reading, "each row is read as a node and its neighbours; if only its first two "
                          "fields are nodes, give --format edges");
  return is_read;
}
