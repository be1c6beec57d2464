#include "jobs/program/run/run.h"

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

void batch_open(Run *run) {
  run->ops = (OpsFile){.lines = lines_open(run->ops_path),
                       .namer = {look_up, run->oracle},
                       .lenient = run->options.lenient,
                       .weighted = dyndist_is_weighted(run->oracle),
                       .decimals = dyndist_decimals(run->oracle),
                       .listener = {print_note, &run->quiet}};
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

static void read_lines(void *context) {
  const Reading *reading = context;
  Run *run = reading->run;
  OpsBatch *batch = &run->batch;
  while (batch->ops.count < reading->limit) {
    Text line;
    Operation op;
    if (!ops_take_plain(&run->ops, &line, &op)) {
      if (has_paused(run)) return;
      batch->is_last = !lines_next(run->ops.lines, &line);
      if (batch->is_last) return;
      if (!ops_parse(&run->ops, line, &op)) continue;
      if (op.weight != NO_WEIGHT) give_next_weight(batch, op.weight);
    }
    /* Nobody waits on a file, so there F need not cut a batch short. */
    if (op.kind == 'F' && run->ops.lines->source->is_regular) continue;
    if (op.kind == 'F') return;
    PUSH(batch->lines, run->ops.lines->at.number);
    if (op.kind == 'Q' || op.kind == 'P') PUSH(run->owed, op.kind);
    /* Last, since the batch is carried out even if memory runs out here. */
    PUSH(batch->ops, (dyndist_op){(dyndist_op_kind)op.kind, op.u, op.v});
    if (run->checkpoint_path)
      run->state.operations_hash =
          XXH3_64bits_withSeed(line.at, text_length(line), run->state.operations_hash);
  }
}

void batch_read(Run *run, uint64_t limit) {
  OpsBatch *batch = &run->batch;
  batch->ops.count = batch->lines.count = batch->weights.count = 0;
  attempt(current_heap(), read_lines, &(Reading){run, limit}, &batch->failure);
  if (run->ops.weighted) fill_weights(batch);
  batch->is_awaited = batch->ops.count < limit;
  run->state.operations += batch->ops.count;
}

static inline void append_node(Bytes *text, const dyndist_oracle *oracle, dyndist_node node) {
  if (node < LABEL_BIT)
    append_number(text, node);
  else
    fields_append_label(text, dyndist_node_label(oracle, node));
}

/* The answers of one batch, as they come. */
typedef struct {
  Run *run;
  Heap *heap;
  const int64_t *answers;
  size_t count;
  const dyndist_node *paths;
  Failure failure;
} Writing;

/* Its answer does not tell how long a path is, so each has an end. */
static void append_weighted_answers(const Writing *writing) {
  Run *run = writing->run;
  Bytes *text = &run->output->pending;
  const dyndist_node *node = writing->paths;
  const char *letters = run->owed.at + run->answered;
  const uint32_t decimals = run->ops.decimals;
  for (size_t i = 0; i < writing->count; i++) {
    const int64_t answer = writing->answers[i];
    if (answer < 0)
      APPEND(*text, "-1", 2);
    else
      append_decimal(text, (uint64_t)answer, decimals);
    while (letters[i] == 'P' && answer >= 0 && *node++ != DYNDIST_NO_NODE) {
      PUSH(*text, ' ');
      append_node(text, run->oracle, node[-1]);
    }
    PUSH(*text, '\n');
  }
}

/* Plain distances are the common case, so their run is written with no check for room. */
static void append_hop_lines(Bytes *text, const int64_t *answers, size_t count) {
  char *out = RESERVE(*text, text->count + count * (NUMBER_BYTES + 2)) + text->count;
  for (const int64_t *answer = answers; answer < answers + count; answer++) {
    *out = '-';
    out = put_number(out + (*answer < 0), (uint64_t)llabs(*answer));
    *out++ = '\n';
  }
  text->count = (size_t)(out - text->at);
}

static void append_hop_answers(const Writing *writing) {
  Run *run = writing->run;
  Bytes *text = &run->output->pending;
  const dyndist_node *node = writing->paths;
  const char *letters = run->owed.at + run->answered;
  for (size_t first = 0, end; first < writing->count; first = end) {
    const char *path = memchr(letters + first, 'P', writing->count - first);
    end = path ? (size_t)(path - letters) + 1 : writing->count;
    append_hop_lines(text, writing->answers + first, end - first);
    if (!path) return;
    text->count--; /* the path goes on in the last line */
    for (int64_t step = 0; step <= writing->answers[end - 1]; step++) {
      PUSH(*text, ' ');
      append_node(text, run->oracle, *node++);
    }
    PUSH(*text, '\n');
  }
}

static void write_answers(void *context) {
  const Writing *writing = context;
  Run *run = writing->run;
  const Bytes *text = &run->output->pending;
  (run->ops.weighted ? append_weighted_answers : append_hop_answers)(writing);
  run->answered += writing->count;
  run->state.output_bytes += text->count;
  if (run->checkpoint_path) XXH3_64bits_update(&run->output_hash, text->at, text->count);
  output_flush(run->output);
}

/* A failure must not jump across the library. */
static bool receive(void *context, const int64_t *answers, size_t count,
                    const dyndist_node *paths) {
  Writing *writing = context;
  writing->answers = answers;
  writing->count = count;
  writing->paths = paths;
  return attempt(writing->heap, write_answers, writing, &writing->failure);
}

/* Counts the idle updates; then fails if an operation or a line was bad. */
static void conclude(Run *run, dyndist_status status, const dyndist_results *results,
                     const dyndist_error *error) {
  const OpsBatch *batch = &run->batch;
  if (results->idle_count && !run->idle_count)
    run->first_idle_line = batch->lines.at[results->first_idle];
  run->idle_count += results->idle_count;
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
                       !batch->is_awaited, receive, &writing, &results, &error);
  const size_t done = batch->is_awaited ? run->owed.count : run->answered;
  if (done) memmove(run->owed.at, run->owed.at + done, run->owed.count -= done);
  run->answered = 0;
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
  for (batch_open(run); !batch->is_last; run->owed.count = 0) {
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
