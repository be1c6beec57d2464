#include "engine/io/lines.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { READ_BYTES = 1 << 17, PEEK_BYTES = 1 << 12, LONGEST_MARK = 4 };

static _Noreturn void fail_with(const Lines *lines, Status status, uint64_t line,
                                const char *cause) {
  fail(status, "%s:%" PRIu64 ": %s", lines->path, MAX(line, 1), cause);
}

void lines_fail_at(const Lines *lines, uint64_t line, const char *format, ...) {
  char cause[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  fail_with(lines, STATUS_INVALID, line, cause);
}

uint64_t lines_number(const Lines *lines, Text word, const char *what) {
  uint64_t number;
  if (text_to_number(word, &number)) return number;
  if (text_is_empty(word)) lines_fail(lines, "the line ends where %s should be", what);
  if (text_is_digits(word)) lines_fail(lines, "%.*s overflows 64 bits", TEXT_ARGS(word));
  lines_fail(lines, "expected %s, found \"%.*s\"", what, TEXT_ARGS(word));
}

static void close_decoder(void *context) {
  const Lines *lines = context;
  if (lines->is_wide) iconv_close(lines->decoder);
}

Lines *lines_open(const char *path) {
  Lines *lines = allocate_resource(sizeof *lines, close_decoder);
  lines->path = strcmp(path, "-") == 0 ? "<stdin>" : path;
  lines->source = source_open(path);
  RESERVE(lines->buffer, 1);
  lines->buffer.at[0] = '\0';
  return lines;
}

void lines_close(Lines *lines) {
  source_close(lines->source);
  RELEASE(lines->buffer);
  RELEASE(lines->undecoded);
  release(lines);
}

static uint64_t first_unread_line(const Lines *lines) {
  uint64_t line = lines->at.number + 1;
  for (size_t at = lines->at.next + lines->at.after_cr; at < lines->buffer.count; at++)
    line += lines->buffer.at[at] == '\n';
  return line;
}

static void read_into(Lines *lines, Bytes *bytes) {
  RESERVE(*bytes, bytes->count + READ_BYTES + 1);
  const ssize_t count = source_read(lines->source, bytes->at + bytes->count, READ_BYTES);
  const Failure *failure = &lines->source->failure;
  if (count < 0) fail_with(lines, failure->status, first_unread_line(lines), failure->message);
  bytes->count += (size_t)count;
  lines->has_ended = count == 0;
}

/* Without a mark, wide text shows by the zero bytes of its first two characters. */
static const char *wide_encoding(const Bytes *start, size_t *mark_bytes) {
  static const struct {
    const char *mark;
    size_t bytes;
    const char *encoding;
  } marks[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
               {"\0\0\xfe\xff", 4, "UTF-32BE"},
               {"\xff\xfe", 2, "UTF-16LE"},
               {"\xfe\xff", 2, "UTF-16BE"},
               {"\xef\xbb\xbf", 3, NULL}};
  for (size_t i = 0; i < LENGTH(marks); i++) {
    *mark_bytes = marks[i].bytes;
    if (start->count >= *mark_bytes && memcmp(start->at, marks[i].mark, *mark_bytes) == 0)
      return marks[i].encoding;
  }
  *mark_bytes = 0;
  const char *c = start->at;
  if (start->count < LONGEST_MARK || !c[0] == !c[1] || !c[0] != !c[2] || !c[1] != !c[3])
    return NULL;
  return c[0] ? "UTF-16LE" : "UTF-16BE";
}

/* What the buffer holds is decoded too. */
static bool start_decoding(Lines *lines, const char *encoding) {
  APPEND(lines->undecoded, lines->buffer.at, lines->buffer.count);
  lines->buffer.count = 0;
  lines->decoder = iconv_open("UTF-8", encoding);
  lines->is_wide = (intptr_t)lines->decoder != -1;
  return lines->is_wide;
}

static void detect_encoding(Lines *lines) {
  Bytes *start = &lines->buffer;
  do read_into(lines, start);
  while (!lines->has_ended && start->count < LONGEST_MARK && start->at[start->count - 1] != '\n' &&
         start->at[start->count - 1] != '\r');
  size_t mark_bytes;
  const char *encoding = wide_encoding(start, &mark_bytes);
  start->count -= mark_bytes;
  memmove(start->at, start->at + mark_bytes, start->count);
  lines->has_started = true;
  if (encoding && !start_decoding(lines, encoding))
    fail_errno(STATUS_RESOURCES, lines->path, "decode its wide characters");
}

/* Damage becomes a NUL, so that it is reported with its line, after the lines before it. */
static void decode(Lines *lines) {
  Bytes *raw = &lines->undecoded, *text = &lines->buffer;
  size_t left = raw->count, room = 4 * left;
  RESERVE(*text, text->count + room + 2);
  char *from = raw->at, *to = text->at + text->count;
  const bool stopped = iconv(lines->decoder, &from, &left, &to, &room) == SIZE_MAX;
  if (stopped && (errno != EINVAL || lines->has_ended)) {
    *to++ = '\0';
    left = 0;
  }
  text->count = (size_t)(to - text->at);
  memmove(raw->at, from, left);
  raw->count = left;
}

static void refill(Lines *lines) {
  Bytes *buffer = &lines->buffer;
  const size_t spent = lines->is_marked ? 0 : lines->at.next;
  if (spent) memmove(buffer->at, buffer->at + spent, buffer->count - spent);
  buffer->count -= spent;
  lines->at.next -= spent;
  if (!lines->has_started)
    detect_encoding(lines);
  else
    read_into(lines, lines->is_wide ? &lines->undecoded : buffer);
  if (lines->is_wide) decode(lines);
  buffer->at[buffer->count] = '\0';
}

Text lines_peek(Lines *lines) {
  while (lines->buffer.count < PEEK_BYTES && !lines->has_ended) refill(lines);
  return text_in(&lines->buffer);
}

void lines_decode_from(Lines *lines, Text encoding) {
  if (lines->is_wide) return;
  char name[64];
  snprintf(name, sizeof name, "%.*s", TEXT_ARGS(encoding));
  /* After a slash, iconv would take orders to skip what it cannot decode. */
  if (strchr(name, '/') || !start_decoding(lines, name))
    lines_fail_at(lines, 1, "the encoding \"%s\" is unknown; save the file as UTF-8", name);
  decode(lines);
  lines->buffer.at[lines->buffer.count] = '\0';
}

bool lines_next_block(Lines *lines, Text *block) {
  enum { LONGEST_CHARACTER = 4 };
  const Bytes *buffer = &lines->buffer;
  while (buffer->count - lines->at.next <= LONGEST_CHARACTER && !lines->has_ended) refill(lines);
  size_t end = buffer->count;
  /* The last character may be incomplete, so it waits for the next block. */
  for (size_t back = 1; !lines->has_ended && back <= LONGEST_CHARACTER; back++)
    if ((unsigned char)buffer->at[buffer->count - back] >= 0xc0) end = buffer->count - back;
  *block = (Text){buffer->at + lines->at.next, buffer->at + end};
  lines->at.next = end;
  return !text_is_empty(*block);
}

/* Whether the buffer holds the end of the next line; `scanned` is then its length. */
static inline bool find_line_end(Lines *lines) {
  LinePosition *at = &lines->at;
  if (at->after_cr && at->next < lines->buffer.count) {
    at->next += lines->buffer.at[at->next] == '\n';
    at->after_cr = false;
  }
  lines->scanned += strcspn(lines->buffer.at + at->next + lines->scanned, "\r\n");
  return at->next + lines->scanned < lines->buffer.count;
}

static void require_short_line(const Lines *lines) {
  if (lines->scanned > MAX_LINE_BYTES)
    lines_fail_at(lines, lines->at.number + 1, "the line is longer than the limit of 1 GiB");
}

bool lines_next(Lines *lines, Text *line) {
  while (!find_line_end(lines) && !lines->has_ended) {
    require_short_line(lines);
    refill(lines);
  }
  LinePosition *at = &lines->at;
  if (at->next == lines->buffer.count) return false;
  *line = (Text){lines->buffer.at + at->next, lines->buffer.at + at->next + lines->scanned};
  at->number++;
  at->next += lines->scanned;
  lines->scanned = 0;
  lines->lacks_final_newline = at->next == lines->buffer.count;
  if (lines->lacks_final_newline) return true;
  if (!*line->end)
    lines_fail(lines, lines->is_wide ? "the UTF-16 or UTF-32 text is damaged or cut short"
                                     : "this is binary data, not text: it has a NUL byte");
  at->after_cr = *line->end == '\r';
  at->next++;
  return true;
}

bool lines_are_ready(Lines *lines, int milliseconds) {
  while (!find_line_end(lines) && !lines->has_ended) {
    if (!source_is_ready(lines->source, milliseconds)) return false;
    require_short_line(lines);
    refill(lines);
  }
  return true;
}

Text lines_look_ahead(Lines *lines, size_t bytes) {
  const bool is_low = lines->buffer.count - lines->at.next < bytes / 2;
  /* Growing by steps would use fresh memory at each. */
  if (is_low && bytes <= lines->source->size) RESERVE(lines->buffer, bytes + READ_BYTES + 1);
  while (is_low && lines->buffer.count - lines->at.next < bytes && !lines->has_ended) refill(lines);
  find_line_end(lines); /* for the second half of a CRLF */
  return (Text){lines->buffer.at + lines->at.next, lines->buffer.at + lines->buffer.count};
}

typedef struct {
  Lines *lines;
  size_t bytes;
  int milliseconds;
} LookAhead;

static void fill_buffer(void *context) {
  const LookAhead *wanted = context;
  Lines *lines = wanted->lines;
  if (lines->source->is_regular) lines_look_ahead(lines, wanted->bytes);
  while (!lines->source->is_regular && lines->buffer.count - lines->at.next < wanted->bytes &&
         !lines->has_ended && source_is_ready(lines->source, wanted->milliseconds))
    refill(lines);
}

/* For a line that is long, damaged or the last. */
static Text peek_one(Lines *lines) {
  Text line;
  if (!lines_next(lines, &line)) return (Text){0};
  lines_unread(lines, line);
  if (lines->lacks_final_newline) {
    APPEND(lines->buffer, "\n", 2);
    lines->buffer.count--;
  }
  const char *first = lines->buffer.at + lines->at.next;
  return (Text){first, first + text_length(line) + 1};
}

/* Damage to the source is left for the line that it concerns: a source fails again in the same way.
 */
Text lines_peek_whole(Lines *lines, size_t bytes, int milliseconds) {
  Failure failure;
  if (!attempt(current_heap(), fill_buffer, &(LookAhead){lines, bytes, milliseconds}, &failure) &&
      !lines->source->failure.status)
    fail_again(&failure);
  lines->buffer.at[lines->buffer.count] = '\0';
  Text text = lines_look_ahead(lines, 0);
  text.end = text.at + strlen(text.at);
  text.end = text_line_start(text, text.end);
  return text_is_empty(text) ? peek_one(lines) : text;
}

void lines_mark(Lines *lines) {
  lines->mark = lines->at;
  lines->is_marked = true;
}

void lines_rewind(Lines *lines) {
  lines->at = lines->mark;
  lines->scanned = 0;
}

void lines_unmark(Lines *lines) { lines->is_marked = false; }
