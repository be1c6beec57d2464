#include "engine/io/node_file.h"

#include "engine/io/formats/header_words.h"
#include "engine/io/formats/rows.h"
#include "engine/io/real_column.h"

typedef struct {
  Lines *lines;
  Namer namer;
  Sample sample;
  Fields fields;
  char delimiter; /* 0 unless it is a table */
  size_t column;
  size_t trips_column; /* NO_COLUMN if there is none, or none is wanted */
  RealColumn trips;
} NodeFile;

static bool is_node(const NodeFile *file, Text name) {
  return !text_is_empty(name) &&
         file->namer.is_node(file->namer.keeper,
                             file->namer.parse(file->namer.keeper, name, false));
}

/* A name may hold blanks or commas. So most rows must split, and between blanks begin with a
 * number; and not be names as they stand. */
static char table_delimiter(NodeFile *file) {
  const char delimiter = detect_delimiter(&file->sample, file->lines, &file->fields);
  const SampleRows *rows = &file->sample.rows;
  size_t split = 0;
  for (size_t i = 0; i < rows->count; i++)
    split += !is_node(file, rows->at[i].text) &&
             fields_split(&file->fields, rows->at[i].text, delimiter) &&
             file->fields.all.count > 1 &&
             (delimiter != BLANKS || text_is_digits(file->fields.all.at[0].text));
  /* Empty cells at the end of a row do not count, so the header may be the only sign of a table. */
  const bool heads_trips = rows->count && delimiter != BLANKS && !is_node(file, rows->at->text) &&
                           fields_split(&file->fields, rows->at->text, delimiter) &&
                           file->fields.all.count > 1 &&
                           header_first_called(&file->fields, trip_titles) != NO_COLUMN;
  return (char)(heads_trips || (split && 2 * split >= rows->count) ? delimiter : 0);
}

/* Valid until the next call. */
static Text name_on(NodeFile *file, Text line) {
  Fields *fields = &file->fields;
  if (is_node(file, line)) return line;
  if (file->delimiter && fields_split(fields, line, file->delimiter))
    return file->column < fields->all.count ? fields_text(fields, file->column) : text_of("");
  /* A spreadsheet may leave empty cells after it. */
  const char delimiter = text_ends_with(line, ";") ? ';' : ',';
  const bool is_alone = fields_split(fields, line, delimiter) && fields->all.count == 1;
  if (!is_alone && *line.at == '"')
    lines_fail(file->lines, "expected one node, but the quotes do not hold the whole line");
  return is_alone ? fields_text(fields, 0) : line;
}

static bool holds_number(NodeFile *file, Text row, size_t column) {
  return fields_split(&file->fields, row, (char)(file->delimiter ? file->delimiter : '\t')) &&
         column < file->fields.all.count && text_looks_numeric(file->fields.all.at[column].text);
}

/* It names no node, and is a word for a column of nodes or has words above numbers. */
static bool is_header(NodeFile *file, Text row) {
  enum { COLUMNS_SEEN = 8 };
  const Text name = name_on(file, row),
             last = file->sample.rows.at[file->sample.rows.count - 1].text;
  if (is_node(file, name) || text_looks_numeric(name)) return false;
  if (text_is_empty(name) || header_names_nodes(name)) return true;
  for (size_t column = 0; column < COLUMNS_SEEN; column++)
    if (holds_number(file, last, column) && !holds_number(file, row, column)) return true;
  return false;
}

/* A sample's rows are trimmed, so the empty cell before such a header is gone. */
static bool lacks_first_name(const NodeFile *file, const SampleRow *header) {
  const SampleRow *last = &file->sample.rows.at[file->sample.rows.count - 1];
  return file->delimiter && header->first_byte == '\t' && last->first_byte != '\t';
}

/* A column called "node" holds them wherever it is, and whatever titles stand above it. Returns its
 * line, or 0. */
static uint64_t find_node_column(NodeFile *file) {
  const SampleRows *rows = &file->sample.rows;
  for (const SampleRow *row = rows->at; row < rows->at + rows->count; row++) {
    const Text name = name_on(file, row->text);
    if (!file->delimiter || is_node(file, name) || text_looks_numeric(name)) break;
    if (!fields_split(&file->fields, row->text, file->delimiter)) continue;
    const size_t column = MIN(header_column_like(&file->fields, text_of("node")),
                              header_column_like(&file->fields, text_of("node_id")));
    if (column == NO_COLUMN) continue;
    file->column = column + lacks_first_name(file, row);
    return row->last_line;
  }
  return 0;
}

/* Returns the header's line, or 0. A data frame's has no name for its index. */
static uint64_t find_header(NodeFile *file) {
  const SampleRows *rows = &file->sample.rows;
  const uint64_t named_line = find_node_column(file);
  if (named_line || !rows->count) return named_line;
  const SampleRow *first = &rows->at[0];
  if (is_header(file, first->text)) {
    file->column = text_is_empty(name_on(file, first->text)) || lacks_first_name(file, first);
    return first->last_line;
  }
  if (rows->count == 1 && file->delimiter &&
      split_row(&file->fields, first->text, file->delimiter) &&
      is_node(file, file->fields.all.at[1].text))
    lines_fail_at(file->lines, first->line,
                  "the line seems to list several nodes; give each a line, or the table a header");
  return 0;
}

/* It has a name for trips, or else is the only other one and holds numbers. */
static void find_trips(NodeFile *file, uint64_t header_line) {
  const SampleRows *rows = &file->sample.rows;
  Fields *fields = &file->fields;
  size_t named = NO_COLUMN;
  bool has_numbers = false, is_wide = false;
  for (const SampleRow *row = rows->at; row < rows->at + rows->count; row++) {
    if (row->last_line < header_line || !fields_split(fields, row->text, file->delimiter)) continue;
    if (row->last_line == header_line) {
      if (lacks_first_name(file, row)) fields_prepend_empty(fields);
      named = header_first_called(fields, trip_titles);
      continue;
    }
    for (size_t column = 0; column < fields->all.count; column++) {
      if (column <= file->column && column != named) continue;
      if (named == NO_COLUMN || column == named)
        real_column_see(&file->trips, fields_at(fields, column));
      has_numbers |= text_looks_numeric(fields_at(fields, column));
    }
    is_wide |= fields->all.count > file->column + 2;
  }
  if (named == NO_COLUMN && has_numbers && is_wide)
    lines_fail_at(file->lines, MAX(header_line, rows->at->line),
                  "several columns may hold the trips; call one \"trips\", or keep only the nodes");
  file->trips_column = named != NO_COLUMN || !has_numbers ? named : file->column + 1;
}

static double trips_on(NodeFile *file, Text line) {
  if (file->trips_column == NO_COLUMN) return 1;
  const bool splits = fields_split(&file->fields, line, file->delimiter);
  return real_column_read(&file->trips, file->lines,
                          splits ? fields_at(&file->fields, file->trips_column) : text_of(""));
}

Words node_file_read(const char *path, Namer namer, bool lenient, Listener listener, Reals *trips) {
  NodeFile file = {.lines = lines_open(path), .namer = namer, .trips_column = NO_COLUMN};
  sample_take(&file.sample, file.lines, 0);
  file.delimiter = table_delimiter(&file);
  const uint64_t header_line = find_header(&file);
  if (header_line) note_at(listener, file.lines, header_line, "the line is taken as a header");
  file.trips = (RealColumn){"number of trips", .doubts_points = file.delimiter == ';'};
  if (trips && file.delimiter) find_trips(&file, header_line);
  Words list = {0};
  for (Text line; lines_next(file.lines, &line);) {
    line = text_trim(line);
    if (text_is_empty(line) || file.lines->at.number <= header_line) continue;
    const Text name = name_on(&file, line);
    const bool is_known = is_node(&file, name);
    if (!is_known && line_is_skipped(line)) {
      refuse_spreadsheet_error(file.lines, line);
      continue;
    }
    if (text_is_empty(name)) lines_fail(file.lines, "the row has no node");
    if (!is_known && !lenient)
      lines_fail(file.lines, "the graph has no node \"%.*s\"%s", TEXT_ARGS(name),
                 list.count || header_line ? ""
                                           : "; if this is a header, call the column \"node\"");
    PUSH(list, namer.parse(namer.keeper, name, true));
    if (trips) PUSH(*trips, trips_on(&file, line));
  }
  fields_release(&file.fields);
  sample_release(&file.sample);
  lines_close(file.lines);
  return list;
}
