#include "engine/io/table_file.h"

#include "engine/io/formats/rows.h"

/* Rows that begin with two numbers are taken to have blanks between their cells, but only tabs show
 * an empty one. */
static bool has_only_tabs(const SampleRows *rows) {
  bool has_tab = false;
  for (size_t i = rows->count / 2; i < rows->count; i++) {
    if (strchr(rows->at[i].text.at, ' ')) return false;
    has_tab |= strchr(rows->at[i].text.at, '\t') != NULL;
  }
  return has_tab;
}

TableFile table_file_open(const char *path, Namer namer, Listener listener) {
  TableFile table = {lines_open(path), namer, listener, .is_indented = true};
  sample_take(&table.sample, table.lines, 0);
  const SampleRows *rows = &table.sample.rows;
  table.delimiter = detect_delimiter(&table.sample, table.lines, &table.fields);
  if (table.delimiter == ';')
    table.delimiter = reconsider_semicolons(&table.sample, table.lines, &table.fields);
  if (table.delimiter == BLANKS && has_only_tabs(rows)) table.delimiter = '\t';
  for (size_t i = 0; i < rows->count; i++) table.is_indented &= rows->at[i].first_byte == '\t';
  return table;
}

void table_file_close(TableFile *table) {
  fields_release(&table->header);
  fields_release(&table->fields);
  RELEASE(table->joined);
  sample_release(&table->sample);
  lines_close(table->lines);
}

/* A sample's rows are trimmed, so an empty first cell before a tab is gone. */
static bool split_sampled(const TableFile *table, const SampleRow *row, Fields *fields) {
  if (!split_row(fields, row->text, table->delimiter)) return false;
  if (table->delimiter == '\t' && row->first_byte == '\t' && !table->is_indented)
    fields_prepend_empty(fields);
  return true;
}

/* As R writes a table with names for its rows. Without its quotes, a cell more after a comma may as
 * well be decimal places. */
static bool lacks_first_name(TableFile *table, const SampleRow *header) {
  const SampleRow *end = table->sample.rows.at + table->sample.rows.count;
  for (const SampleRow *row = header + 1; row < end; row++)
    if (!split_sampled(table, row, &table->fields) ||
        table->fields.all.count != table->header.all.count + 1 ||
        (table->delimiter == ',' && !table->fields.all.at->quoted))
      return false;
  return header + 1 < end;
}

bool table_file_find_header(TableFile *table, bool (*fits)(TableFile *table, const Fields *row)) {
  enum { MOST_TITLES = 8 };
  const SampleRows *rows = &table->sample.rows;
  for (size_t i = 0; i < MIN(rows->count, MOST_TITLES + 1); i++) {
    if (!split_sampled(table, &rows->at[i], &table->header)) continue;
    if (lacks_first_name(table, &rows->at[i])) fields_prepend_empty(&table->header);
    if (fits(table, &table->header)) {
      table->header_line = rows->at[i].last_line;
      return true;
    }
    if (table_file_find_node(table, fields_at(&table->header, 0)) != NO_NAME) break;
  }
  table->header.all.count = 0;
  return false;
}

RealColumn table_file_reals(TableFile *table, const char *what, size_t first, size_t count) {
  RealColumn column = {what, .doubts_points = table->delimiter == ';'};
  const SampleRows *rows = &table->sample.rows;
  for (const SampleRow *row = rows->at; row < rows->at + rows->count && !column.mark; row++) {
    if (row->line <= table->header_line || !split_sampled(table, row, &table->fields)) continue;
    for (size_t i = first; i < table->fields.all.count && i - first < count; i++)
      real_column_see(&column, fields_at(&table->fields, i));
  }
  return column;
}

/* A row whose first name begins like a comment is none if that name is a node's. */
static bool is_skipped(TableFile *table, Text line) {
  if (!line_is_skipped(line)) return false;
  refuse_spreadsheet_error(table->lines, line);
  const bool looks_like_row =
      text_length(line) > 1 && (*line.at == '#' || *line.at == '%') && !is_blank(line.at[1]) &&
      split_row(&table->fields, line, table->delimiter) && table->fields.all.count > 1;
  if (!looks_like_row) return true;
  if (table_file_find_node(table, fields_at(&table->fields, 0)) != NO_NAME) return false;
  if (table->header_line && !table->has_noted_comment)
    note_at(table->listener, table->lines, table->lines->at.number,
            "the line is taken as a comment; if it is a row, quote its first cell");
  table->has_noted_comment = true;
  return true;
}

bool table_file_next(TableFile *table) {
  for (Text line; lines_next(table->lines, &line);) {
    const Text trimmed = text_trim(line);
    if (table->lines->at.number <= table->header_line || is_skipped(table, trimmed)) continue;
    table->row = split_whole_row(&table->fields, table->is_indented ? trimmed : line,
                                 table->delimiter, table->lines, &table->joined);
    return true;
  }
  return false;
}

Name table_file_find_node(const TableFile *table, Text name) {
  const Namer *namer = &table->namer;
  const Name found = text_is_empty(name) ? NO_NAME : namer->parse(namer->keeper, name, false);
  return found != NO_NAME && namer->is_node(namer->keeper, found) ? found : NO_NAME;
}

Name table_file_node(const TableFile *table, Text name, const char *what) {
  const Name found = table_file_find_node(table, name);
  if (found != NO_NAME) return found;
  if (text_is_empty(name)) lines_fail(table->lines, "the row has no %s", what);
  lines_fail(table->lines, "the %s \"%.*s\" is not in the graph", what, TEXT_ARGS(name));
}
