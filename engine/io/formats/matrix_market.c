/* Matrix Market coordinate files. Every stored entry is an edge, whatever its value. */
#include "engine/io/formats/readers.h"

static bool next_row(Lines *lines, Text *line) {
  while (lines_next(lines, line)) {
    *line = text_trim(*line);
    if (!line_is_skipped(*line)) return true;
  }
  return false;
}

static void require_real_values(const Reading *reading, const SampleRow *banner) {
  if (text_find(banner->text, " pattern"))
    reading_refuse_weightless(reading, banner->line, "a \"pattern\" matrix has no values");
  if (text_find(banner->text, " complex"))
    reading_refuse_weightless(reading, banner->line, "the matrix's values are complex");
  if (text_find(banner->text, "skew"))
    reading_refuse_weightless(reading, banner->line,
                              "half of a skew-symmetric matrix's values are negative");
}

/* Returns whether each entry stands for its mirror image too. */
static bool read_banner(Reading *reading) {
  const SampleRow *banner = sample_comment_with(&reading->sample, "MatrixMarket");
  if (!banner || text_find(banner->text, "general")) reading->directions = LISTS_ARCS;
  if (banner && text_find(banner->text, " array"))
    lines_fail_at(reading->lines, banner->line,
                  "this is a dense \"array\" matrix; only \"coordinate\" files are graphs");
  if (banner && reading->wants_weights) require_real_values(reading, banner);
  return banner && (text_find(banner->text, "symmetric") || text_find(banner->text, "hermitian"));
}

void read_matrix_market(Reading *reading) {
  Lines *lines = reading->lines;
  const bool is_symmetric = read_banner(reading);
  Text line;
  if (!next_row(lines, &line)) lines_fail(lines, "the file ends before the matrix's size line");
  const uint64_t rows = lines_number(lines, text_next_word(&line), "the number of rows");
  const uint64_t columns = lines_number(lines, text_next_word(&line), "the number of columns");
  const uint64_t entries = lines_number(lines, text_next_word(&line), "the number of entries");
  if (rows != columns)
    lines_fail(lines,
               "the matrix is rectangular (%" PRIu64 " by %" PRIu64
               "); only a square one is a graph",
               rows, columns);
  reading_declare(reading, rows, entries);
  while (next_row(lines, &line)) {
    if (reading->file.entries == entries)
      lines_fail(lines, "there are more entries than the %" PRIu64 " declared", entries);
    const Node u = reading_node(reading, text_next_word(&line));
    reading_add_edge(reading, u, reading_node(reading, text_next_word(&line)));
    reading->has_weights |= !text_is_empty(line);
    if (reading->wants_weights) reading_weigh(reading, text_next_word(&line));
  }
  if (is_symmetric) reading_join_both_ways(reading, 0, reading->edges.count);
  if (reading->file.entries < entries)
    lines_fail(lines,
               "the file ends after %" PRIu64 " of its %" PRIu64 " entries; is it truncated?",
               reading->file.entries, entries);
}
