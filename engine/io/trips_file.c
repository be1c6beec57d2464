#include "engine/io/trips_file.h"

#include "engine/io/formats/header_words.h"
#include "engine/io/table_file.h"

#include <math.h>

#define TRIPS "number of trips"

/* ---- TNTP: "Origin 1", and then entries like "2 : 10.5;" ---- */

static bool is_origin_line(Text line) {
  return text_is(text_next_word(&line), "origin") && !text_is_empty(text_next_word(&line)) &&
         text_is_empty(text_trim(line));
}

static bool is_metadata(Text line) {
  return text_starts_with(line, "<NUMBER OF") || text_starts_with(line, "<TOTAL OD") ||
         text_starts_with(line, "<END OF");
}

static bool is_tntp(const Sample *sample) {
  for (const SampleRow *row = sample->rows.at; row < sample->rows.at + sample->rows.count; row++) {
    if (is_metadata(row->text) || is_origin_line(row->text)) return true;
    if (*row->text.at != '~' && *row->text.at != '<') break;
  }
  return false;
}

typedef struct {
  TableFile *table;
  TripSink sink;
  RealColumn trips;
  Name origin;
  double declared, listed;
  bool has_semicolons;
} TntpTrips;

static void read_entries(TntpTrips *t, Text line) {
  const Lines *lines = t->table->lines;
  while (!text_is_empty(line = text_trim(line))) {
    const char *colon = memchr(line.at, ':', text_length(line)),
               *semicolon = colon ? memchr(colon, ';', (size_t)(line.end - colon)) : NULL;
    if (!colon || t->origin == NO_NAME)
      lines_fail(lines, "expected \"%s\", found \"%.*s\"",
                 t->origin == NO_NAME ? "Origin NODE" : "NODE : TRIPS;", TEXT_ARGS(line));
    if (!semicolon && t->has_semicolons && lines->lacks_final_newline)
      lines_fail(lines, "the last entry stops before its \";\"; is the file truncated?");
    t->has_semicolons = semicolon;
    const Name destination =
        table_file_node(t->table, text_trim((Text){line.at, colon}), "destination");
    const double trips = real_column_read(
        &t->trips, lines, text_trim((Text){colon + 1, semicolon ? semicolon : line.end}));
    t->sink.add(t->sink.context, t->origin, destination, trips);
    t->listed += trips;
    line.at = semicolon ? semicolon + 1 : line.end;
  }
}

static void read_tntp(TableFile *table, TripSink sink) {
  static const char total[] = "<TOTAL OD FLOW>";
  TntpTrips t = {table, sink, {.what = TRIPS}, .origin = NO_NAME};
  for (Text line; lines_next(table->lines, &line);) {
    line = text_trim(line);
    if (text_starts_with(line, total)) {
      t.declared =
          decimal_magnitude(decimal_parse((Text){line.at + strlen(total), line.end}).value);
    } else if (text_starts_with(line, "<NUMBER OF LINKS>")) {
      lines_fail(table->lines, "this is a TNTP network; give its _trips file");
    } else if (text_starts_with(line, "origin")) {
      line.at += strlen("origin");
      t.origin = table_file_node(table, text_next_word(&line), "origin");
      read_entries(&t, line);
    } else if (!line_is_skipped(line) && *line.at != '<' && *line.at != '~') {
      read_entries(&t, line);
    }
  }
  if (t.declared > 0 && fabs(t.listed - t.declared) > 0.5 + 1e-4 * t.declared)
    note_at(table->listener, table->lines, 0,
            "it declares %.0f trips, but lists %.0f, which are read; is it truncated?", t.declared,
            t.listed);
}

/* ---- Rows ---- */

/* Models call them o and d, alone or before a word for a zone. */
static bool find_ends(const Fields *header, size_t ends[2]) {
  static const char *const origins[] = {"o",     "o_zone", "o_zone_id", "o_node_id",
                                        "o_taz", "o_id",   NULL},
                           *const destinations[] = {"d",     "d_zone", "d_zone_id", "d_node_id",
                                                    "d_taz", "d_id",   NULL};
  NamedEnds named = {
      {header_first_called(header, origins), header_first_called(header, destinations)},
      WORDS_SHORT};
  const bool found = (named.columns[0] != NO_COLUMN && named.columns[1] != NO_COLUMN) ||
                     header_names_ends(header, &named);
  memcpy(ends, named.columns, sizeof named.columns);
  return found;
}

static bool names_nodes_only(TableFile *table, const Fields *row) {
  size_t nodes = 0;
  for (size_t column = 1; column < row->all.count; column++)
    nodes += table_file_find_node(table, fields_at(row, column)) != NO_NAME;
  return 2 * nodes >= row->all.count;
}

static bool heads_rows(TableFile *table, const Fields *row) {
  size_t ends[2];
  return find_ends(row, ends) && table_file_find_node(table, fields_at(row, ends[0])) == NO_NAME;
}

/* Other names do not tell the origin from the destination, but the usual order does. */
static bool has_three_words(TableFile *table, const Fields *row) {
  for (size_t column = 0; column < row->all.count; column++)
    if (text_looks_numeric(fields_at(row, column)) || text_is_empty(fields_at(row, column)) ||
        table_file_find_node(table, fields_at(row, column)) != NO_NAME)
      return false;
  return row->all.count == 3;
}

static size_t find_trips_column(const TableFile *table, const size_t ends[2]) {
  const Fields *header = &table->header;
  size_t column = header_first_called(header, trip_titles), others = 0;
  if (column != NO_COLUMN) return column;
  for (size_t i = 0; i < header->all.count; i++) {
    if (i == ends[0] || i == ends[1] || header_names_attribute(fields_at(header, i))) continue;
    column = i;
    others++;
  }
  if (others != 1)
    lines_fail_at(table->lines, table->header_line, "%s; call one \"trips\"",
                  others ? "several columns may hold the trips" : "no column holds the trips");
  return column;
}

static void read_rows(TableFile *table, TripSink sink) {
  size_t ends[2] = {0, 1}, column = 2;
  if (table_file_find_header(table, heads_rows)) {
    find_ends(&table->header, ends);
    column = find_trips_column(table, ends);
  } else {
    table_file_find_header(table, has_three_words);
  }
  const size_t width = MAX(table->header.all.count, 3);
  RealColumn trips = table_file_reals(table, TRIPS, column, 1);
  while (table_file_next(table)) {
    if (table->fields.all.count > width)
      lines_fail(table->lines,
                 table->header_line
                     ? "the row has more cells than the header"
                     : "expected origin, destination and trips; a wider table needs a "
                       "header, and a square one an empty first cell");
    const Name origin = table_file_node(table, table_file_cell(table, ends[0]), "origin"),
               destination = table_file_node(table, table_file_cell(table, ends[1]), "destination");
    sink.add(sink.context, origin, destination,
             real_column_read(&trips, table->lines, fields_at(&table->fields, column)));
  }
}

/* ---- A square table, with the origins down its side ---- */

static bool heads_square(TableFile *table, const Fields *row) {
  const Text corner = fields_at(row, 0);
  return table_file_find_node(table, corner) == NO_NAME && names_nodes_only(table, row) &&
         (row->all.count > 3 || text_is_empty(corner) || !text_looks_numeric(corner)) &&
         (row->all.count != 3 || table_file_find_node(table, fields_at(row, 2)) != NO_NAME);
}

static bool is_total(const TableFile *table, Text name) {
  return is_among(name, total_titles) && table_file_find_node(table, name) == NO_NAME;
}

static Words read_destinations(TableFile *table) {
  Words destinations = {0};
  for (size_t column = 1; column < table->header.all.count; column++) {
    const Text name = fields_text(&table->header, column);
    const Name node = table_file_find_node(table, name);
    if (node == NO_NAME && !is_total(table, name))
      lines_fail_at(table->lines, table->header_line,
                    "the destination \"%.*s\" is not in the graph", TEXT_ARGS(name));
    PUSH(destinations, node);
  }
  return destinations;
}

static void read_square(TableFile *table, TripSink sink) {
  Words destinations = read_destinations(table);
  RealColumn trips = table_file_reals(table, TRIPS, 1, destinations.count);
  for (bool is_first = true; table_file_next(table); is_first = false) {
    const Text name = table_file_cell(table, 0);
    /* A data frame may name its index in a row of its own. */
    const bool names_index = is_first && table->fields.all.count == 1 &&
                             !text_looks_numeric(name) &&
                             table_file_find_node(table, name) == NO_NAME;
    if (names_index || is_total(table, name)) continue;
    const Name origin = table_file_node(table, name, "origin");
    if (table->fields.all.count > destinations.count + 1)
      lines_fail(table->lines, "the row has more cells than the header");
    for (size_t i = 0; i < destinations.count; i++) {
      const Text cell = fields_at(&table->fields, i + 1);
      const bool is_blank_diagonal =
          destinations.at[i] == origin && (text_is_empty(cell) || text_is(cell, "-") ||
                                           decimal_parse(cell).fault == DECIMAL_UNKNOWN);
      if (destinations.at[i] == NO_NAME || is_blank_diagonal) continue;
      if (text_is_empty(cell))
        lines_fail(table->lines, "the " TRIPS " to %.*s is missing; write 0 for none",
                   TEXT_ARGS(fields_at(&table->header, i + 1)));
      sink.add(sink.context, origin, destinations.at[i],
               real_column_read(&trips, table->lines, cell));
    }
  }
  RELEASE(destinations);
}

void trips_file_read(const char *path, Namer namer, Listener listener, TripSink sink) {
  TableFile table = table_file_open(path, namer, listener);
  if (!table.sample.rows.count) lines_fail_at(table.lines, 1, "the file lists no trips");
  if (is_tntp(&table.sample))
    read_tntp(&table, sink);
  else if (!table_file_find_header(&table, heads_rows) &&
           table_file_find_header(&table, heads_square))
    read_square(&table, sink);
  else
    read_rows(&table, sink);
  table_file_close(&table);
}
