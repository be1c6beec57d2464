/* An input as numbered lines. Byte-order marks, UTF-16 and all three line endings end here. */
#ifndef DYNDIST_LINES_H
#define DYNDIST_LINES_H

#include "engine/io/source.h"

#include <iconv.h>

/* A METIS hub with a hundred million neighbours still fits. */
#define MAX_LINE_BYTES ((size_t)1 << 30)

/* For what need not end with its line: a string, a tag or a quoted field, and lists in lists. */
enum { MAX_VALUE_BYTES = 1 << 24, MAX_NESTING = 1000 };
#define PAST_VALUE_LIMIT " is longer than the limit of 16 MiB"
#define PAST_NESTING_LIMIT "the nesting is deeper than the limit of %d levels"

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
  bool is_wide; /* decoded: from UTF-16, UTF-32 or what the file declares */
  iconv_t decoder;
  Bytes undecoded;
} Lines;

Lines *lines_open(const char *path);
void lines_close(Lines *lines);

/* The line is valid until the next call, and the byte at its end is readable and no digit. */
bool lines_next(Lines *lines, Text *line);

/* The input's first few thousand bytes, or more, before any line is read. */
Text lines_peek(Lines *lines);

/* Decodes the input from this encoding, unless its first bytes showed another. Comes before any
 * line is read. */
void lines_decode_from(Lines *lines, Text encoding);

/* In place of lines_next(), for a reader that counts lines itself: the next stretch of the input,
 * however long its lines are. It never ends within a character of UTF-8. */
bool lines_next_block(Lines *lines, Text *block);

/* Whether lines_next() would not block, after waiting up to `milliseconds` for that. */
bool lines_are_ready(Lines *lines, int milliseconds);

/* The text that follows the last line, for a caller that finds many lines at once: what is
 * buffered, after reading on until that is `bytes` long. It is valid until the next call. */
Text lines_look_ahead(Lines *lines, size_t bytes);

/* The next whole lines, each with its end: about so many bytes of them, and at least one unless the
 * input has ended. Of a pipe, only those that come without a pause of `milliseconds`. They are
 * valid until the next call, and lines_skip() takes them. */
Text lines_peek_whole(Lines *lines, size_t bytes, int milliseconds);

static inline void lines_skip(Lines *lines, uint64_t count, size_t bytes) {
  lines->at.number += count;
  lines->at.next += bytes;
  if (bytes) lines->at.after_cr = lines->buffer.at[lines->at.next - 1] == '\r';
  lines->scanned = 0;
}

/* Gives back the line that lines_next() has just given. */
static inline void lines_unread(Lines *lines, Text line) {
  lines->at = (LinePosition){lines->at.number - 1, (size_t)(line.at - lines->buffer.at), false};
}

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
