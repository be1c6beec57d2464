#include "jobs/program/run/stream.h"

enum {
  /* After so much from a pipe, its writer is likely a program in full flow, and is waited for. */
  PATIENT_BYTES = 1 << 12,
  PATIENCE_MILLISECONDS = 2,
  IDLE_MILLISECONDS = 500,
};

/* By the bytes read, less those that wait in the buffer. */
double stream_share_read(const Stream *stream) {
  const Lines *lines = stream->lines;
  const Source *source = lines->source;
  const bool is_plain = source->top == &source->file && !lines->is_wide;
  const uint64_t waiting = is_plain ? lines->buffer.count - lines->at.next : 0;
  return source->size ? (double)(source->offset - waiting) / (double)source->size : 0;
}

typedef struct {
  Stream *stream;
  Text text;
} Writing;

static void write_text(void *context) {
  const Writing *w = context;
  Stream *stream = w->stream;
  stream->output_bytes += text_length(w->text);
  if (stream->output_hash)
    XXH3_64bits_update(stream->output_hash, w->text.at, text_length(w->text));
  output_write(stream->output, w->text);
}

/* A failure must not jump across the library. */
static bool take_answers(void *context, const char *text, size_t size) {
  Stream *stream = context;
  return attempt(stream->heap, write_text, &(Writing){stream, {text, text + size}},
                 &stream->failure);
}

static void hash_operations(Stream *stream, Text text, const dyndist_text_results *results) {
  for (size_t number = 0, other = 0; number < results->done.lines; number++) {
    const Text line = text_next_line(&text);
    if (other < results->other_count && results->other_lines[other] == number)
      other++;
    else
      stream->hash = XXH3_64bits_withSeed(line.at, text_length(line), stream->hash);
  }
}

static uint64_t apply(Stream *stream, Text text, bool more_follows) {
  Lines *lines = stream->lines;
  /* Nobody waits on a file, so there F need not cut a window short. */
  const dyndist_text given = {text.at,      text_length(text),
                              lines->path,  lines->at.number + 1,
                              more_follows, !lines->source->is_regular};
  dyndist_text_results results;
  dyndist_error error;
  const dyndist_status status =
      dyndist_apply_text(stream->oracle, &given, take_answers, stream, &results, &error);
  if (stream->failure.status) fail_again(&stream->failure);
  require_success(status, &error);
  const dyndist_line_results done = results.done;
  if (done.idle_count)
    idle_updates_add(&stream->idle, done.idle_count, given.first_line + done.first_idle);
  if (stream->output_hash) hash_operations(stream, text, &results);
  lines_skip(lines, done.lines, done.bytes);
  stream->queries += done.queries;
  stream->operations += done.lines - results.other_count;
  stream->holds_answers = more_follows;
  return done.lines - results.other_count;
}

void stream_finish(Stream *stream) {
  if (stream->holds_answers) apply(stream, text_of(""), false);
}

typedef struct {
  Stream *stream;
  Text text;
  bool goes_on; /* more can be read at once */
} Reading;

/* Its writer then waits for answers. */
static bool ends_with_flush(Text text) {
  Text last = {text_line_start(text, text.end - 1), text.end};
  last = text_next_line(&last);
  return text_is(text_next_word(&last), "f");
}

static void read_block(void *context) {
  Reading *r = context;
  Stream *stream = r->stream;
  Lines *lines = stream->lines;
  const bool is_pipe = !lines->source->is_regular;
  if (is_pipe &&
      !lines_are_ready(lines, stream->holds_answers ? PATIENCE_MILLISECONDS : IDLE_MILLISECONDS))
    return;
  r->text = lines_peek_whole(lines, stream->block_bytes, 0);
  if (is_pipe && text_length(r->text) >= PATIENT_BYTES && !ends_with_flush(r->text))
    r->text = lines_peek_whole(lines, stream->block_bytes, PATIENCE_MILLISECONDS);
  stream->has_ended = text_is_empty(r->text);
  const bool is_last = lines->has_ended && r->text.end == lines->buffer.at + lines->buffer.count;
  r->goes_on = !stream->has_ended && !is_last &&
               (!is_pipe || text_length(r->text) >= stream->block_bytes / 2);
}

/* The answers before a damaged place are written first. */
uint64_t stream_answer(Stream *stream, uint64_t limit) {
  Reading block = {.stream = stream};
  Failure failure = {.status = STATUS_OK};
  if (!attempt(stream->heap, read_block, &block, &failure) || text_is_empty(block.text)) {
    stream_finish(stream);
    if (failure.status) fail_again(&failure);
    return 0;
  }
  Text rest = block.text;
  uint64_t lines = 0;
  for (; limit < text_length(block.text) && lines < limit && !text_is_empty(rest); lines++)
    text_next_line(&rest);
  if (lines == limit) block.text.end = rest.at;
  return apply(stream, block.text, block.goes_on && lines < limit);
}
