/* Slices of a line, and the ways to cut and read them. */
#ifndef DYNDIST_TEXT_H
#define DYNDIST_TEXT_H

#include "engine/base/vector.h"

typedef struct {
  const char *at, *end;
} Text;

/* For "%.*s" in a message: at most the first 60 bytes. */
#define TEXT_ARGS(text) (int)MIN(text_length(text), 60), (text).at

static inline size_t text_length(Text text) { return (size_t)(text.end - text.at); }
static inline bool text_is_empty(Text text) { return text.at == text.end; }
static inline Text text_of(const char *string) { return (Text){string, string + strlen(string)}; }
static inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
static inline bool is_space(char c) { return is_blank(c) || c == '\n' || c == '\r'; }
static inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

/* Unlike <ctype.h>, these do not follow the caller's locale. */
static inline char ascii_lower(char c) { return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c); }
static inline bool is_letter(char c) {
  return (ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z') || (unsigned char)c > 127;
}

static inline Text text_in(Bytes *bytes) {
  RESERVE(*bytes, 0);
  return (Text){bytes->at, bytes->at + bytes->count};
}

static inline bool text_equals(Text a, Text b) {
  return text_length(a) == text_length(b) && memcmp(a.at, b.at, text_length(a)) == 0;
}

/* Copies the text into `store`, in place of what that held. */
static inline Text text_keep(Bytes *store, Text text) {
  store->count = 0;
  APPEND(*store, text.at, text_length(text));
  return text_in(store);
}

/* Trimmed, in `store`, and with blanks for its line breaks: a stream could not name it otherwise.
 */
Text text_on_one_line(Bytes *store, Text text);

/* A copy that a NUL follows, and whose start is to be given to release(). */
Text text_copy(Text text);

static inline Text text_trim(Text text) {
  while (text.at < text.end && is_blank(*text.at)) text.at++;
  while (text.at < text.end && is_blank(text.end[-1])) text.end--;
  return text;
}

/* Cuts off the next run of non-blanks; empty at the end. */
static inline Text text_next_word(Text *rest) {
  while (rest->at < rest->end && is_blank(*rest->at)) rest->at++;
  const char *start = rest->at;
  while (rest->at < rest->end && !is_blank(*rest->at)) rest->at++;
  return (Text){start, rest->at};
}

static inline bool is_line_end(char c) { return c == '\n' || c == '\r'; }

/* Takes the first line off a text, and returns it without its LF, CRLF or CR. */
static inline Text text_next_line(Text *text) {
  Text line = {text->at, text->at};
  while (line.end < text->end && !is_line_end(*line.end)) line.end++;
  text->at = line.end + (line.end < text->end);
  text->at += text->at < text->end && *line.end == '\r' && *text->at == '\n';
  return line;
}

/* The start of the line that holds this byte; or, for the text's end, of what follows its last
 * whole line. */
static inline const char *text_line_start(Text text, const char *byte) {
  byte -= byte > text.at && byte < text.end && *byte == '\n' && byte[-1] == '\r';
  while (byte > text.at && !is_line_end(byte[-1])) byte--;
  return byte;
}

/* Reads a number of up to 18 digits with no leading zero, and returns its end; else null. A
 * non-digit must follow the text. */
static inline const char *scan_plain_number(const char *c, uint64_t *number) {
  enum { SAFE_DIGITS = 18 };
  const char *start = c;
  uint64_t value = 0;
  for (; is_digit(*c); c++) value = 10 * value + (uint64_t)(*c - '0');
  *number = value;
  return c == start || c - start > SAFE_DIGITS || (*start == '0' && c - start > 1) ? NULL : c;
}

/* Digits only; false for anything else, and on overflow. */
static inline bool text_to_number(Text text, uint64_t *number) {
  enum { SAFE_DIGITS = 19 };
  uint64_t value = 0;
  for (const char *c = text.at; c < text.end; c++) {
    const uint64_t digit = (uint64_t)(*c - '0');
    if (digit > 9 || (c - text.at >= SAFE_DIGITS && value > (UINT64_MAX - digit) / 10))
      return false;
    value = 10 * value + digit;
  }
  *number = value;
  return !text_is_empty(text);
}

bool text_is_digits(Text text);

/* Digits with any signs, points, commas or exponent. */
bool text_looks_numeric(Text text);

/* These ignore ASCII case. */
static inline bool text_starts_with(Text text, const char *prefix) {
  for (; *prefix; prefix++, text.at++)
    if (text.at == text.end || ascii_lower(*text.at) != ascii_lower(*prefix)) return false;
  return true;
}

static inline bool text_is(Text text, const char *word) {
  return text_length(text) == strlen(word) && text_starts_with(text, word);
}

static inline bool text_ends_with(Text text, const char *suffix) {
  return text_length(text) >= strlen(suffix) &&
         text_is((Text){text.end - strlen(suffix), text.end}, suffix);
}

bool text_matches(Text a, Text b);
const char *text_find(Text text, const char *word);

static inline bool text_is_ascii(Text text) {
  unsigned char bits = 0;
  for (const char *c = text.at; c < text.end; c++) bits |= (unsigned char)*c;
  return bits < 0x80;
}

/* Appends the text as UTF-8. What is not valid UTF-8 is taken as Windows-1252; returns whether it
 * was. */
bool text_append_utf8(Bytes *out, Text text);

#endif
