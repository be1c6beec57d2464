#include "jobs/program/run/run.h"

enum {
  /* A long batch waits this long for a pipe's writer, who is then likely a program in full flow. */
  PATIENT_OPS = 256,
  PATIENCE_MILLISECONDS = 2,
  IDLE_MILLISECONDS = 500,
};

_Static_assert(NO_WEIGHT == DYNDIST_LAST_WEIGHT, "a line with no weight asks for the last one");

void batch_open(Run *run) {
  run->ops = (OpsFile){.lines = lines_open(run->ops_path),
                       .namer = run_namer(run),
                       .lenient = run->options.lenient,
                       .ignores_header = run->options.reads_as_0_2,
                       .weighted = dyndist_is_weighted(run->oracle),
                       .weight_name = run->options.weight};
  unit_open(run);
}

typedef struct {
  Run *run;
  uint64_t limit;
} Reading;

static bool has_paused(Run *run) {
  const size_t count = run->batch.ops.count;
  const int wait = !count ? IDLE_MILLISECONDS : count >= PATIENT_OPS ? PATIENCE_MILLISECONDS : 0;
  return !run->ops.lines->source->is_regular && !lines_are_ready(run->ops.lines, wait);
}

static void fill_weights(OpsBatch *batch) { EXTEND(batch->weights, batch->ops.count, 0xff); }

static void give_next_weight(OpsBatch *batch, Weight weight) {
  fill_weights(batch);
  PUSH(batch->weights, weight);
}

void batch_hash_line(Run *run, Text line) {
  run->state.operations_hash =
      XXH3_64bits_withSeed(line.at, text_length(line), run->state.operations_hash);
}

static inline void note_query(Owed *owed, char kind) {
  if (kind == 'P') PUSH(owed->paths, owed->read);
  owed->read += kind == 'Q' || kind == 'P';
}

/* Takes plain lines while they are all in the buffer, up to `most`. */
static void take_plain_lines(Run *run, size_t most) {
  OpsBatch *batch = &run->batch;
  Lines *lines = run->ops.lines;
  if (lines->buffer.count - lines->at.next < LONGEST_PLAIN_OP || lines->at.after_cr ||
      !ops_may_be_plain(&run->ops))
    return;
  const char *first = lines->buffer.at + lines->at.next, *line = first,
             *last = lines->buffer.at + lines->buffer.count - LONGEST_PLAIN_OP;
  dyndist_op *ops = RESERVE(batch->ops, batch->ops.count + most) + batch->ops.count;
  uint64_t *numbers = RESERVE(batch->lines, batch->lines.count + most) + batch->lines.count;
  Owed *owed = &run->owed;
  RESERVE(owed->paths, owed->paths.count + most); /* so that no line is half taken */
  const uint64_t first_number = lines->at.number + 1;
  const bool is_hashed = run->checkpoint_path;
  size_t count = 0;
  for (const char *next; count < most && line <= last; line = next, count++) {
    if (!(next = ops_scan_plain(line, &ops[count].u, &ops[count].v))) break;
    note_query(owed, *line);
    ops[count].kind = (dyndist_op_kind)*line;
    numbers[count] = first_number + count;
    if (is_hashed) batch_hash_line(run, (Text){line, next - 1});
  }
  if (!count) return;
  batch->ops.count += count;
  batch->lines.count += count;
  run->ops.has_begun = true;
  lines_skip(lines, count, (size_t)(line - first));
}

/* Returns false if the batch ends here. */
static bool take_line(Run *run) {
  OpsBatch *batch = &run->batch;
  Text line;
  Operation op;
  if (has_paused(run)) return false;
  batch->is_last = !lines_next(run->ops.lines, &line);
  if (batch->is_last) return false;
  if (!ops_parse(&run->ops, line, &op)) return true;
  /* Nobody waits on a file, so there F need not cut a batch short. */
  if (op.kind == 'F') return run->ops.lines->source->is_regular;
  Weight weight;
  if (op.has_weight && !unit_weigh(run, &op, &weight)) {
    lines_unread(run->ops.lines, line);
    return false;
  }
  if (op.has_weight) give_next_weight(batch, weight);
  PUSH(batch->lines, run->ops.lines->at.number);
  note_query(&run->owed, op.kind);
  /* Last, since the batch is carried out even if memory runs out here. */
  PUSH(batch->ops, (dyndist_op){(dyndist_op_kind)op.kind, op.u, op.v});
  if (run->checkpoint_path) batch_hash_line(run, line);
  return true;
}

static void read_lines(void *context) {
  const Reading *reading = context;
  const OpsBatch *batch = &reading->run->batch;
  while (batch->ops.count < reading->limit) {
    take_plain_lines(reading->run, MIN(reading->limit - batch->ops.count, BATCH_OPS));
    if (batch->ops.count == reading->limit || !take_line(reading->run)) return;
  }
}

void batch_read(Run *run, uint64_t limit) {
  OpsBatch *batch = &run->batch;
  batch->ops.count = batch->lines.count = batch->weights.count = 0;
  unit_raise(run);
  attempt(current_heap(), read_lines, &(Reading){run, limit}, &batch->failure);
  if (run->ops.weighted) fill_weights(batch);
  batch->is_awaited = batch->ops.count < limit;
  run->state.operations += batch->size = batch->ops.count;
}

void batch_count_idle(Run *run, size_t count, uint64_t first_line) {
  if (!run->idle_count) run->first_idle_line = first_line;
  run->idle_count += count;
}

/* Counts the idle updates; then fails if an operation or a line was bad. */
static void conclude(Run *run, dyndist_status status, const dyndist_results *results,
                     const dyndist_error *error) {
  const OpsBatch *batch = &run->batch;
  if (results->idle_count)
    batch_count_idle(run, results->idle_count, batch->lines.at[results->first_idle]);
  if (status == DYNDIST_INVALID)
    lines_fail_at(run->ops.lines, batch->lines.at[results->done], "%s", error->message);
  require_success(status, error);
  if (batch->failure.status) fail_again(&batch->failure);
}

void batch_answer(Run *run) {
  const OpsBatch *batch = &run->batch;
  Writing writing = {.run = run, .heap = current_heap()};
  dyndist_results results;
  dyndist_error error;
  const dyndist_status status =
      dyndist_apply_to(run->oracle, batch->ops.at, batch->weights.at, batch->ops.count,
                       !batch->is_awaited, answers_receive, &writing, &results, &error);
  answers_forget(&run->owed, batch->is_awaited);
  if (status || batch->failure.status) progress_clear(run);
  if (writing.failure.status) fail_again(&writing.failure);
  conclude(run, status, &results, &error);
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

void batch_apply_updates(Run *run, ApplyCall apply) {
  OpsBatch *batch = &run->batch;
  for (batch_open(run); !batch->is_last; answers_forget(&run->owed, true)) {
    batch_read(run, BATCH_OPS);
    drop_queries(batch);
    dyndist_results results;
    dyndist_error error;
    conclude(
        run,
        apply(run->oracle, batch->ops.at, batch->weights.at, batch->ops.count, &results, &error),
        &results, &error);
  }
}

void batch_finish(Run *run) {
  run->batch.ops.count = 0;
  run->batch.is_awaited = true;
  batch_answer(run);
}
