#include "jobs/program/run/batch.h"

#include <inttypes.h>
#include <stdio.h>

enum {
  /* A long batch waits this long for a pipe's writer, who is then likely a program in full flow. */
  PATIENT_OPS = 256,
  PATIENCE_MILLISECONDS = 2,
  IDLE_MILLISECONDS = 500,
};

_Static_assert(NO_WEIGHT == DYNDIST_LAST_WEIGHT, "a line with no weight asks for the last one");

static Name look_up(void *oracle, Text text, bool create) {
  dyndist_node node;
  dyndist_error error;
  require_success(dyndist_node_lookup(oracle, text.at, text_length(text), create, &node, &error),
                  &error);
  return node;
}

static bool is_node(const void *oracle, Name name) { return dyndist_has_node(oracle, name); }

Namer namer_of_oracle(dyndist_oracle *oracle) { return (Namer){look_up, is_node, oracle}; }

Stream stream_open(const char *path, dyndist_oracle *oracle, const dyndist_options *options) {
  return (Stream){.oracle = oracle,
                  .file = {.lines = lines_open(path),
                           .namer = namer_of_oracle(oracle),
                           .lenient = options->lenient,
                           .ignores_header = options->reads_as_0_2,
                           .weighted = dyndist_is_weighted(oracle),
                           .weight_name = options->weight},
                  .unit = unit_open(oracle, options)};
}

/* By the bytes read, less those that wait in the buffer. */
double stream_share_read(const Stream *stream) {
  const Lines *lines = stream->file.lines;
  const Source *source = lines->source;
  const bool is_plain = source->top == &source->file && !lines->is_wide;
  const uint64_t waiting = is_plain ? lines->buffer.count - lines->at.next : 0;
  return source->size ? (double)(source->offset - waiting) / (double)source->size : 0;
}

void stream_warn_of_idle_updates(const Stream *stream) {
  if (stream->idle_count)
    fprintf(stderr,
            "dyndist: warning: %" PRIu64
            " %s nothing, since the edge was already absent or present; "
            "the first is at %s:%" PRIu64 "\n",
            stream->idle_count, stream->idle_count == 1 ? "update changed" : "updates changed",
            stream->file.lines->path, stream->first_idle_line);
}

typedef struct {
  Stream *stream;
  uint64_t limit;
} BatchReading;

static bool has_paused(Stream *stream) {
  const size_t count = stream->batch.ops.count;
  const int wait = !count ? IDLE_MILLISECONDS : count >= PATIENT_OPS ? PATIENCE_MILLISECONDS : 0;
  return !stream->file.lines->source->is_regular && !lines_are_ready(stream->file.lines, wait);
}

static void fill_weights(OpsBatch *batch) { EXTEND(batch->weights, batch->ops.count, 0xff); }

static void give_next_weight(OpsBatch *batch, Weight weight) {
  fill_weights(batch);
  PUSH(batch->weights, weight);
}

void batch_hash_line(Stream *stream, Text line) {
  stream->hash = XXH3_64bits_withSeed(line.at, text_length(line), stream->hash);
}

/* Takes plain lines while they are all in the buffer, up to `most`. */
static void take_plain_lines(Stream *stream, size_t most) {
  OpsBatch *batch = &stream->batch;
  Lines *lines = stream->file.lines;
  if (lines->buffer.count - lines->at.next < LONGEST_PLAIN_OP || lines->at.after_cr ||
      !ops_may_be_plain(&stream->file))
    return;
  const char *first = lines->buffer.at + lines->at.next, *line = first,
             *last = lines->buffer.at + lines->buffer.count - LONGEST_PLAIN_OP;
  dyndist_op *ops = RESERVE(batch->ops, batch->ops.count + most) + batch->ops.count;
  uint64_t *numbers = RESERVE(batch->lines, batch->lines.count + most) + batch->lines.count;
  Answers *answers = &stream->answers;
  RESERVE(answers->paths, answers->paths.count + most); /* so that no line is half taken */
  const uint64_t first_number = lines->at.number + 1;
  const bool is_hashed = stream->is_hashed;
  size_t count = 0;
  for (const char *next; count < most && line <= last; line = next, count++) {
    if (!(next = ops_scan_plain(line, &ops[count].u, &ops[count].v))) break;
    answers_note_op(answers, *line);
    ops[count].kind = (dyndist_op_kind)*line;
    numbers[count] = first_number + count;
    if (is_hashed) batch_hash_line(stream, (Text){line, next - 1});
  }
  if (!count) return;
  batch->ops.count += count;
  batch->lines.count += count;
  stream->file.has_begun = true;
  lines_skip(lines, count, (size_t)(line - first));
}

/* Returns false if the batch ends here. */
static bool take_line(Stream *stream) {
  OpsBatch *batch = &stream->batch;
  Text line;
  Operation op;
  if (has_paused(stream)) return false;
  batch->is_last = !lines_next(stream->file.lines, &line);
  if (batch->is_last) return false;
  if (!ops_parse(&stream->file, line, &op)) return true;
  /* Nobody waits on a file, so there F need not cut a batch short. */
  if (op.kind == 'F') return stream->file.lines->source->is_regular;
  Weight weight;
  if (op.has_weight && !unit_weigh(&stream->unit, stream->file.lines, &op, &weight)) {
    lines_unread(stream->file.lines, line);
    return false;
  }
  if (op.has_weight) give_next_weight(batch, weight);
  PUSH(batch->lines, stream->file.lines->at.number);
  answers_note_op(&stream->answers, op.kind);
  /* Last, since the batch is carried out even if memory runs out here. */
  PUSH(batch->ops, (dyndist_op){(dyndist_op_kind)op.kind, op.u, op.v});
  if (stream->is_hashed) batch_hash_line(stream, line);
  return true;
}

static void read_lines(void *context) {
  const BatchReading *reading = context;
  const OpsBatch *batch = &reading->stream->batch;
  while (batch->ops.count < reading->limit) {
    take_plain_lines(reading->stream, MIN(reading->limit - batch->ops.count, BATCH_OPS));
    if (batch->ops.count == reading->limit || !take_line(reading->stream)) return;
  }
}

void batch_read(Stream *stream, uint64_t limit) {
  OpsBatch *batch = &stream->batch;
  batch->ops.count = batch->lines.count = batch->weights.count = 0;
  unit_raise(&stream->unit);
  attempt(current_heap(), read_lines, &(BatchReading){stream, limit}, &batch->failure);
  if (stream->file.weighted) fill_weights(batch);
  batch->is_awaited = batch->ops.count < limit;
  stream->operations += batch->size = batch->ops.count;
}

void batch_count_idle(Stream *stream, size_t count, uint64_t first_line) {
  if (!stream->idle_count) stream->first_idle_line = first_line;
  stream->idle_count += count;
}

/* Counts the idle updates; then fails if an operation or a line was bad. */
static void conclude(Stream *stream, dyndist_status status, const dyndist_results *results,
                     const dyndist_error *error) {
  const OpsBatch *batch = &stream->batch;
  if (results->idle_count)
    batch_count_idle(stream, results->idle_count, batch->lines.at[results->first_idle]);
  if (status == DYNDIST_INVALID)
    lines_fail_at(stream->file.lines, batch->lines.at[results->done], "%s", error->message);
  require_success(status, error);
  if (batch->failure.status) fail_again(&batch->failure);
}

void batch_answer(Stream *stream) {
  const OpsBatch *batch = &stream->batch;
  dyndist_results results;
  dyndist_error error;
  const dyndist_status status =
      dyndist_apply_to(stream->oracle, batch->ops.at, batch->weights.at, batch->ops.count,
                       !batch->is_awaited, answers_receive, &stream->answers, &results, &error);
  answers_forget(&stream->answers, batch->is_awaited);
  if (stream->answers.failure.status) fail_again(&stream->answers.failure);
  conclude(stream, status, &results, &error);
}

static void drop_queries(OpsBatch *batch) {
  size_t kept = 0;
  for (size_t i = 0; i < batch->ops.count; i++) {
    if (batch->ops.at[i].kind == DYNDIST_DISTANCE || batch->ops.at[i].kind == DYNDIST_PATH)
      continue;
    if (batch->weights.count) batch->weights.at[kept] = batch->weights.at[i];
    batch->lines.at[kept] = batch->lines.at[i];
    batch->ops.at[kept++] = batch->ops.at[i];
  }
  batch->ops.count = kept;
}

void batch_apply_updates(Stream *stream, ApplyCall apply) {
  OpsBatch *batch = &stream->batch;
  for (; !batch->is_last; answers_forget(&stream->answers, true)) {
    batch_read(stream, BATCH_OPS);
    drop_queries(batch);
    dyndist_results results;
    dyndist_error error;
    conclude(
        stream,
        apply(stream->oracle, batch->ops.at, batch->weights.at, batch->ops.count, &results, &error),
        &results, &error);
  }
}

void batch_finish(Stream *stream) {
  stream->batch.ops.count = 0;
  stream->batch.is_awaited = true;
  batch_answer(stream);
}
