#include "jobs/program/run/bulk.h"

#include "engine/io/chunk.h"

/* The text grows while it is all plain. At any other line bulk reading pauses: for that line alone
 * after a long run, and else twice as long as the last time. */
static void adapt_bulk(Bulk *bulk, const Stream *stream, Text text, size_t taken) {
  enum { FIRST_BYTES = 1 << 16, MOST_BYTES = 1 << 22, GROWTH = 8, LONG_RUN = 1 << 12 };
  Name u, v;
  const char *next = text.at + taken;
  const bool goes_on = text.end - next < LONGEST_PLAIN_OP || chunk_scan(next, &u, &v);
  bulk->bytes = goes_on ? MIN(MAX(GROWTH * bulk->bytes, FIRST_BYTES), MOST_BYTES) : FIRST_BYTES;
  if (goes_on) return;
  const uint64_t line = stream->file.lines->at.number;
  bulk->pause = line - bulk->next_try >= LONG_RUN ? 1 : 2 * bulk->pause + 1;
  bulk->next_try = line + bulk->pause;
}

uint64_t bulk_pause(const Bulk *bulk, const Stream *stream) {
  const uint64_t line = stream->file.lines->at.number;
  return line < bulk->next_try ? MIN(bulk->next_try - line, BATCH_OPS) : BATCH_OPS;
}

static void hash_lines(Stream *stream, Text text) {
  for (const char *end; text.at < text.end; text.at = end + 1) {
    end = memchr(text.at, '\n', text_length(text));
    batch_hash_line(stream, (Text){text.at, end});
  }
}

bool bulk_answer(Bulk *bulk, Stream *stream, uint64_t limit) {
  Lines *lines = stream->file.lines;
  if (!lines->source->is_regular || !stream->file.has_begun || !ops_may_be_plain(&stream->file) ||
      lines->at.number < bulk->next_try)
    return false;
  Text text = lines_try_looking_ahead(lines, bulk->bytes);
  if (limit <= text_length(text) / SHORTEST_PLAIN_OP)
    text.end = text.at + (limit - 1) * SHORTEST_PLAIN_OP;
  dyndist_line_results results;
  dyndist_error error;
  const dyndist_status status =
      dyndist_apply_lines(stream->oracle, text.at, text_length(text), answers_receive,
                          &stream->answers, &results, &error);
  const uint64_t first_line = lines->at.number + 1;
  if (results.idle_count)
    batch_count_idle(stream, results.idle_count, first_line + results.first_idle);
  if (stream->answers.failure.status) fail_again(&stream->answers.failure);
  if (status == DYNDIST_INVALID)
    lines_fail_at(lines, first_line + results.lines, "%s", error.message);
  require_success(status, &error);
  if (stream->is_hashed) hash_lines(stream, (Text){text.at, text.at + results.bytes});
  stream->answers.asked += results.queries;
  answers_forget(&stream->answers, false);
  stream->operations += stream->batch.size = results.lines;
  stream->batch.is_awaited = false;
  lines_skip(lines, results.lines, results.bytes);
  adapt_bulk(bulk, stream, text, results.bytes);
  return results.lines > 0;
}
