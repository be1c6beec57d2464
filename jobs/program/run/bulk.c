/* Hands a file's plain lines to the library as text, for other threads or ranks to parse. */
#include "engine/io/chunk.h"
#include "jobs/program/run/run.h"

/* The text grows while it is all plain. At any other line bulk reading pauses: for that line alone
 * after a long run, and else twice as long as the last time. */
static void adapt_bulk(Run *run, Text text, size_t taken) {
  enum { FIRST_BYTES = 1 << 16, MOST_BYTES = 1 << 22, GROWTH = 8, LONG_RUN = 1 << 12 };
  Bulk *bulk = &run->bulk;
  Name u, v;
  const char *next = text.at + taken;
  const bool goes_on = text.end - next < LONGEST_PLAIN_OP || chunk_scan(next, &u, &v);
  bulk->bytes = goes_on ? MIN(MAX(GROWTH * bulk->bytes, FIRST_BYTES), MOST_BYTES) : FIRST_BYTES;
  if (goes_on) return;
  const uint64_t line = run->ops.lines->at.number;
  bulk->pause = line - bulk->next_try >= LONG_RUN ? 1 : 2 * bulk->pause + 1;
  bulk->next_try = line + bulk->pause;
}

uint64_t bulk_pause(const Run *run) {
  const uint64_t line = run->ops.lines->at.number;
  return line < run->bulk.next_try ? MIN(run->bulk.next_try - line, BATCH_OPS) : BATCH_OPS;
}

static void hash_lines(Run *run, Text text) {
  for (const char *end; text.at < text.end; text.at = end + 1) {
    end = memchr(text.at, '\n', text_length(text));
    batch_hash_line(run, (Text){text.at, end});
  }
}

bool bulk_answer(Run *run, uint64_t limit) {
  Lines *lines = run->ops.lines;
  if (!lines->source->is_regular || !run->ops.has_begun || !ops_may_be_plain(&run->ops) ||
      lines->at.number < run->bulk.next_try)
    return false;
  Text text = lines_try_looking_ahead(lines, run->bulk.bytes);
  if (limit <= text_length(text) / SHORTEST_PLAIN_OP)
    text.end = text.at + (limit - 1) * SHORTEST_PLAIN_OP;
  Writing writing = {.run = run, .heap = current_heap()};
  dyndist_line_results results;
  dyndist_error error;
  const dyndist_status status = dyndist_apply_lines(run->oracle, text.at, text_length(text),
                                                    answers_receive, &writing, &results, &error);
  const uint64_t first_line = lines->at.number + 1;
  if (results.idle_count)
    batch_count_idle(run, results.idle_count, first_line + results.first_idle);
  if (status) progress_clear(run);
  if (writing.failure.status) fail_again(&writing.failure);
  if (status == DYNDIST_INVALID)
    lines_fail_at(lines, first_line + results.lines, "%s", error.message);
  require_success(status, &error);
  if (run->checkpoint_path) hash_lines(run, (Text){text.at, text.at + results.bytes});
  run->owed.read += results.queries;
  answers_forget(&run->owed, false);
  run->state.operations += run->batch.size = results.lines;
  run->batch.is_awaited = false;
  lines_skip(lines, results.lines, results.bytes);
  adapt_bulk(run, text, results.bytes);
  return results.lines > 0;
}
