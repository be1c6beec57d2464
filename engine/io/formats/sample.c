#include "engine/io/formats/sample.h"

enum { SAMPLE_ROWS = 256, SAMPLE_BYTES = 1 << 22 };

bool line_is_skipped(Text line) {
  if (text_is_empty(line) || *line.at == '#' || *line.at == '%') return true;
  for (const char *c = line.at; c < line.end; c++)
    if (*c != ',' && *c != ';' && *c != '"' && !is_blank(*c)) return false;
  return true;
}

static void keep(SampleRows *rows, Text raw, uint64_t number) {
  PUSH(*rows, (SampleRow){text_copy(text_trim(raw)), number, *raw.at == '\t'});
}

void sample_take(Sample *sample, Lines *lines) {
  size_t bytes = 0;
  for (Text raw;
       sample->rows.count < SAMPLE_ROWS && bytes < SAMPLE_BYTES && lines_next(lines, &raw);) {
    const Text line = text_trim(raw);
    if (!line_is_skipped(line)) {
      keep(&sample->rows, raw, lines->at.number);
      bytes += text_length(line);
    } else if (!sample->rows.count && !text_is_empty(line) &&
               sample->comments.count < SAMPLE_ROWS) {
      keep(&sample->comments, raw, lines->at.number);
    }
  }
  lines_rewind(lines);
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

size_t text_numbers(Text text, uint64_t *numbers, size_t most) {
  size_t count = 0;
  for (Text word; !text_is_empty(word = text_next_word(&text)); count++)
    if (count == most || !text_to_number(word, &numbers[count])) return 0;
  return count;
}
