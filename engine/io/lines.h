/* An input as numbered lines. Byte-order marks, UTF-16 and all three line endings end here. */
#ifndef DYNDIST_LINES_H
#define DYNDIST_LINES_H

#include "engine/io/source.h"

#include <iconv.h>

/* A METIS hub with a hundred million neighbours still fits. */
#define MAX_LINE_BYTES ((size_t)1 << 30)

typedef struct {
  uint64_t number; /* of the last line read */
  size_t next;     /* in the buffer */
  bool after_cr;
} LinePosition;

typedef struct {
  const char *path; /* for messages */
  Source *source;
  Bytes buffer; /* a NUL follows its contents */
  LinePosition at;
  size_t scanned; /* bytes from `at.next` on that hold no line end */
  LinePosition mark;
  bool is_marked, has_started, has_ended;
  bool lacks_final_newline;
  bool is_wide; /* UTF-16 or UTF-32 */
  iconv_t decoder;
  Bytes undecoded;
} Lines;

Lines *lines_open(const char *path);
void lines_close(Lines *lines);

/* The line is valid until the next call, and the byte at its end is readable and no digit. */
bool lines_next(Lines *lines, Text *line);

/* Whether lines_next() would not block, after waiting up to `milliseconds` for that. */
bool lines_are_ready(Lines *lines, int milliseconds);

/* Keeps the text from here on in memory, so that even a pipe can be read again. */
void lines_mark(Lines *lines);
void lines_rewind(Lines *lines);
void lines_unmark(Lines *lines);

/* Fail with "path:line: " before the cause. */
_Noreturn void lines_fail_at(const Lines *lines, uint64_t line, const char *format, ...)
    PRINTF_LIKE(3, 4);

#define lines_fail(lines, ...) lines_fail_at(lines, (lines)->at.number, __VA_ARGS__)

/* The word as a number, or a failure that says `what` was expected. */
uint64_t lines_number(const Lines *lines, Text word, const char *what);

#endif
