/* A copy of a file's first lines, from which its format and layout are told. */
#ifndef DYNDIST_SAMPLE_H
#define DYNDIST_SAMPLE_H

#include "engine/io/fields.h"
#include "engine/io/lines.h"

typedef struct {
  Text text; /* trimmed, not empty, and followed by a NUL */
  uint64_t line, last_line;
  char first_byte; /* before trimming */
} SampleRow;
typedef VECTOR(SampleRow) SampleRows;

typedef struct {
  SampleRows rows;     /* that are not comments */
  SampleRows comments; /* before the first row, or after a few that may be titles */
  bool is_whole_file;
} Sample;

/* Whether a trimmed line is empty, holds only delimiters, or is a `#` or `%` comment. */
bool line_is_skipped(Text line);

/* A row that begins with #N/A or the like would pass for a comment. */
void refuse_spreadsheet_error(const Lines *lines, Text comment);

/* Extends a line that ends within quotes by those up to the closing one, in `joined`. False if
 * there is none within MAX_VALUE_BYTES. */
bool join_quoted_lines(Lines *lines, Text *line, Bytes *joined);

/* Leaves `lines` where they were. Given a delimiter, a quoted field may span lines. */
void sample_take(Sample *sample, Lines *lines, char delimiter);

/* The same, of many more rows. */
void sample_take_large(Sample *sample, Lines *lines, char delimiter);

void sample_release(Sample *sample);

/* The first comment that holds the word, or null. */
const SampleRow *sample_comment_with(const Sample *sample, const char *word);

/* Whether a comment begins with the word, as KONECT's "% bip unweighted" does. */
bool sample_declares(const Sample *sample, const char *word);

/* Whether the comments are KONECT's, whose columns are fixed. */
bool sample_is_konect(const Sample *sample);

/* Whether KONECT's or SNAP's comments say that the edges have no direction. */
bool sample_declares_undirected(const Sample *sample);

/* Reads up to `most` whole numbers, and returns how many; 0 if the text holds more, or else. */
size_t text_numbers(Text text, uint64_t *numbers, size_t most);

#endif
