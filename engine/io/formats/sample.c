#include "engine/io/formats/sample.h"

enum { SAMPLE_ROWS = 256, LARGE_SAMPLE_ROWS = 1 << 14, SAMPLE_BYTES = 1 << 22 };

bool line_is_skipped(Text line) {
  if (text_is_empty(line) || *line.at == '#' || *line.at == '%') return true;
  for (const char *c = line.at; c < line.end; c++)
    if (*c != ',' && *c != ';' && *c != '"' && !is_blank(*c)) return false;
  return true;
}

void refuse_spreadsheet_error(const Lines *lines, Text comment) {
  static const char *const errors[] = {"#N/A",   "#REF!", "#DIV/0!", "#VALUE!",
                                       "#NAME?", "#NUM!", "#NULL!"};
  for (size_t i = 0; i < LENGTH(errors); i++)
    if (text_starts_with(comment, errors[i]))
      lines_fail(lines, "the spreadsheet error %s stands where a name should", errors[i]);
}

bool join_quoted_lines(Lines *lines, Text *line, Bytes *joined) {
  text_keep(joined, *line);
  bool is_open = true;
  for (Text more; is_open && joined->count <= MAX_VALUE_BYTES && lines_next(lines, &more);) {
    PUSH(*joined, '\n');
    APPEND(*joined, more.at, text_length(more));
    for (const char *c = more.at; c < more.end; c++) is_open ^= *c == '"';
  }
  PUSH(*joined, '\0');
  *line = (Text){joined->at, joined->at + joined->count - 1};
  return !is_open;
}

static void keep(SampleRows *rows, Text raw, uint64_t first_line, const Lines *lines) {
  PUSH(*rows, (SampleRow){text_copy(text_trim(raw)), first_line, lines->at.number, *raw.at});
}

static bool has_only_titles(const Sample *sample) {
  enum { TITLE_ROWS = 3 };
  const SampleRows *rows = &sample->rows;
  return !rows->count ||
         (rows->count <= TITLE_ROWS && is_letter(*rows->at[rows->count - 1].text.at));
}

static void take(Sample *sample, Lines *lines, char delimiter, size_t rows) {
  const bool was_marked = lines->is_marked;
  lines_mark(lines);
  Fields fields = {0};
  Bytes joined = {0};
  for (size_t bytes = 0; sample->rows.count < rows && bytes < SAMPLE_BYTES;) {
    Text raw;
    sample->is_whole_file = !lines_next(lines, &raw);
    if (sample->is_whole_file) break;
    const Text line = text_trim(raw);
    const uint64_t number = lines->at.number;
    if (!line_is_skipped(line)) {
      if (delimiter && !fields_split(&fields, line, delimiter) && fields.is_open)
        join_quoted_lines(lines, &raw, &joined);
      keep(&sample->rows, raw, number, lines);
      bytes += text_length(raw);
    } else if (has_only_titles(sample) && !text_is_empty(line) &&
               sample->comments.count < SAMPLE_ROWS) {
      keep(&sample->comments, raw, number, lines);
    }
  }
  fields_release(&fields);
  RELEASE(joined);
  lines_rewind(lines);
  if (!was_marked) lines_unmark(lines);
}

void sample_take(Sample *sample, Lines *lines, char delimiter) {
  take(sample, lines, delimiter, SAMPLE_ROWS);
}

void sample_take_large(Sample *sample, Lines *lines, char delimiter) {
  take(sample, lines, delimiter, LARGE_SAMPLE_ROWS);
}

static void release_rows(SampleRows *rows) {
  for (size_t i = 0; i < rows->count; i++) release((char *)rows->at[i].text.at);
  RELEASE(*rows);
}

void sample_release(Sample *sample) {
  release_rows(&sample->rows);
  release_rows(&sample->comments);
}

const SampleRow *sample_comment_with(const Sample *sample, const char *word) {
  for (size_t i = 0; i < sample->comments.count; i++)
    if (text_find(sample->comments.at[i].text, word)) return &sample->comments.at[i];
  return NULL;
}

bool sample_declares(const Sample *sample, const char *word) {
  for (size_t i = 0; i < sample->comments.count; i++) {
    Text rest = sample->comments.at[i].text;
    while (rest.at < rest.end && (*rest.at == '%' || *rest.at == '#')) rest.at++;
    if (text_is(text_next_word(&rest), word)) return true;
  }
  return false;
}

bool sample_is_konect(const Sample *sample) {
  return sample_declares(sample, "sym") || sample_declares(sample, "asym") ||
         sample_declares(sample, "bip");
}

bool sample_declares_undirected(const Sample *sample) {
  return sample_declares(sample, "sym") || sample_declares(sample, "bip") ||
         sample_declares(sample, "undirected");
}

size_t text_numbers(Text text, uint64_t *numbers, size_t most) {
  size_t count = 0;
  for (Text word; !text_is_empty(word = text_next_word(&text)); count++)
    if (count == most || !text_to_number(word, &numbers[count])) return 0;
  return count;
}
