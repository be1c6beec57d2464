#include "engine/io/formats/unread.h"

#include "engine/io/formats/header_words.h"
#include "engine/io/formats/rows.h"

void refuse_binary_formats(const Reading *reading, Text start) {
  if (!memchr(start.at, '\0', text_length(start))) return;
  for (const UnreadFormat *unread = unread_binaries; unread->sign; unread++)
    if (text_starts_with(start, unread->sign))
      lines_fail_at(reading->lines, 1, UNREAD_REFUSAL, unread->name);
}

static bool begins_with_sign(Text row, const char *sign) {
  const Text words = {sign, sign + strcspn(sign, "\n")};
  return *words.end ? text_matches(row, words) : text_starts_with(row, sign);
}

static bool is_dot(const SampleRows *rows) {
  size_t i = 0;
  while (i + 1 < rows->count &&
         (text_starts_with(rows->at[i].text, "/") || text_starts_with(rows->at[i].text, "*")))
    i++;
  const Text row = rows->at[i].text, keyword = {row.at, row.at + strcspn(row.at, " \t{")};
  return (text_is(keyword, "digraph") || text_is(keyword, "graph") || text_is(keyword, "strict")) &&
         (text_find(row, "{") ||
          (i + 1 < rows->count && text_starts_with(rows->at[i + 1].text, "{")));
}

void refuse_text_formats(const Reading *reading) {
  const SampleRow *first = &reading->sample.rows.at[0];
  /* With --columns, a bracket may begin a label; no other sign can begin a table. */
  const bool is_told = reading->options->columns;
  for (const UnreadFormat *unread = unread_first_rows; unread->sign; unread++)
    if (begins_with_sign(first->text, unread->sign) && !(is_told && strchr("[{", *unread->sign)))
      lines_fail_at(reading->lines, first->line, UNREAD_REFUSAL, unread->name);
  if (is_told) return;
  if (is_dot(&reading->sample.rows))
    lines_fail_at(reading->lines, first->line, UNREAD_REFUSAL, "Graphviz DOT");
  for (const UnreadFormat *unread = unread_suffixes; unread->sign; unread++)
    if (reading_has_suffix(reading, unread->sign))
      lines_fail_at(reading->lines, first->line, UNREAD_REFUSAL, unread->name);
}

/* The sample as a matrix, below any header and right of any column of names. */
typedef struct {
  size_t rows, columns;
  bool is_numeric, is_binary, has_zero_diagonal, has_constant_diagonal;
  bool names_match, names_are_words;
} Cells;

static bool is_no_value(Text cell) {
  static const char *const words[] = {"", "NA", "NaN", "Inf", "-", NULL};
  return is_among(cell, words);
}

static void see_cells(Cells *cells, const Fields *row, size_t left, Names *values, Name *diagonal) {
  for (size_t column = 0; cells->is_numeric && column < cells->columns; column++) {
    const Text cell =
        left + column < row->all.count ? row->all.at[left + column].text : text_of("");
    const bool is_truth = text_is(cell, "true") || text_is(cell, "false");
    cells->is_numeric = text_looks_numeric(cell) || is_no_value(cell) || is_truth;
    const Name value = is_no_value(cell) || is_truth ? 0 : names_parse(values, cell, true);
    cells->is_binary &= value <= 1 && (left || !text_is_empty(cell));
    if (column != cells->rows) continue;
    cells->has_zero_diagonal &= !value && (left || !text_is_empty(cell));
    cells->has_constant_diagonal &= (!column || value == *diagonal) && !text_is_empty(cell);
    *diagonal = value;
  }
}

static Cells take_samples(const SampleRows *rows, char delimiter, size_t top, size_t left) {
  Fields header = {0}, row = {0};
  Names values = {0};
  Name diagonal = 0;
  Cells cells = {0, 0, true, true, true, true, top && left, true};
  cells.is_numeric = split_row(&header, rows->at[0].text, delimiter);
  NamedEnds ends;
  cells.is_numeric &= !top || !header_names_ends(&header, &ends) || ends.strength != WORDS_SURE;
  if (top && header.all.count == 1) /* a count or a title */
    cells.is_numeric &= !left && split_row(&header, rows->at[1].text, delimiter);
  /* Above a column of names stands a corner, unless the header is one field short. */
  const size_t corner =
      left &&
      (!top || !split_row(&row, rows->at[1].text, delimiter) || !row.all.count ||
       !header.all.count || !text_equals(header.all.at[0].text, row.all.at[0].text)) &&
      (!top || row.all.count <= header.all.count);
  cells.columns = header.all.count - MIN(header.all.count, corner);
  for (; cells.is_numeric && top + cells.rows < rows->count; cells.rows++) {
    cells.is_numeric = split_row(&row, rows->at[top + cells.rows].text, delimiter) &&
                       row.all.count && row.all.count <= left + cells.columns;
    if (!cells.is_numeric) break;
    see_cells(&cells, &row, left, &values, &diagonal);
    cells.names_are_words &= !text_looks_numeric(row.all.at[0].text);
    cells.names_match &= cells.rows < cells.columns &&
                         text_equals(row.all.at[0].text, header.all.at[corner + cells.rows].text);
    cells.is_numeric &= cells.names_match || row.all.count == left + cells.columns;
  }
  fields_release(&header);
  fields_release(&row);
  names_release(&values);
  return cells;
}

/* A small table of edges may be square by chance, so it takes more to convince. */
static bool is_matrix(const Cells *cells, bool is_whole_file) {
  enum { SMALL = 4 };
  const bool is_square =
      is_whole_file ? cells->rows == cells->columns : cells->rows <= cells->columns;
  if (!cells->is_numeric) return false;
  if (cells->is_binary && cells->columns > SMALL) return true;
  if (!is_square || cells->columns < 2) return false;
  if (cells->names_match && (cells->names_are_words || cells->columns > SMALL)) return true;
  if (cells->columns == 2) return false;
  return cells->is_binary || cells->has_zero_diagonal ||
         (cells->has_constant_diagonal && cells->columns > SMALL);
}

void refuse_adjacency_matrix(const Reading *reading, char delimiter) {
  const Sample *sample = &reading->sample;
  for (size_t top = 0; top < 2 && top + 1 < sample->rows.count; top++)
    for (size_t left = 0; left < 2; left++) {
      const Cells cells = take_samples(&sample->rows, delimiter, top, left);
      if (is_matrix(&cells, sample->is_whole_file))
        lines_fail_at(reading->lines, sample->rows.at[0].line, UNREAD_REFUSAL "%s",
                      "an adjacency matrix",
                      reading->wants_weights ? ". If it is an edge list, give --columns 1,2" : "");
    }
}
