/* A copy of a file's first lines, from which its format and layout are told. */
#ifndef DYNDIST_SAMPLE_H
#define DYNDIST_SAMPLE_H

#include "engine/io/lines.h"

typedef struct {
  Text text; /* trimmed, not empty */
  uint64_t line;
  bool follows_tab;
} SampleRow;
typedef VECTOR(SampleRow) SampleRows;

typedef struct {
  SampleRows rows;     /* that are not comments */
  SampleRows comments; /* before the first row */
} Sample;

/* Whether a trimmed line is empty, holds only delimiters, or is a `#` or `%` comment. */
bool line_is_skipped(Text line);

/* Leaves `lines`, which must be marked, rewound. */
void sample_take(Sample *sample, Lines *lines);
void sample_release(Sample *sample);

/* The first comment that holds the word, or null. */
const SampleRow *sample_comment_with(const Sample *sample, const char *word);

/* Whether a comment begins with the word, as KONECT's "% bip unweighted" does. */
bool sample_declares(const Sample *sample, const char *word);

/* Reads up to `most` whole numbers, and returns how many; 0 if the text holds more, or else. */
size_t text_numbers(Text text, uint64_t *numbers, size_t most);

#endif
