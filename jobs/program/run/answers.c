/* Writes answers as the library hands them over. */
#include "jobs/program/run/run.h"

static inline void append_node(Bytes *text, const dyndist_oracle *oracle, dyndist_node node) {
  if (node < LABEL_BIT)
    append_number(text, node);
  else
    fields_append_label(text, dyndist_node_label(oracle, node));
}

typedef struct {
  Run *run;
  const int64_t *answers;
  size_t count;
  const dyndist_node *paths;
} Portion;

/* The position of the next answer that has a path, or else the count. */
static size_t take_path(const Portion *portion) {
  Owed *owed = &portion->run->owed;
  return owed->next_path < owed->paths.count &&
                 owed->paths.at[owed->next_path] - owed->answered < portion->count
             ? owed->paths.at[owed->next_path++] - owed->answered
             : portion->count;
}

/* Its answer does not tell how long a path is, so each has an end. */
static void append_weighted_answers(const Portion *portion) {
  Run *run = portion->run;
  Bytes *text = &run->output->pending;
  const dyndist_node *node = portion->paths;
  const uint32_t decimals = run->unit.decimals;
  for (size_t i = 0, path = take_path(portion); i < portion->count; i++) {
    const int64_t answer = portion->answers[i];
    if (answer < 0)
      APPEND(*text, "-1", 2);
    else
      append_decimal(text, (uint64_t)answer, decimals);
    while (i == path && answer >= 0 && *node++ != DYNDIST_NO_NODE) {
      PUSH(*text, ' ');
      append_node(text, run->oracle, node[-1]);
    }
    PUSH(*text, '\n');
    if (i == path) path = take_path(portion);
  }
}

/* Plain distances are the common case, so their run is written with no check for room. */
static void append_hop_lines(Bytes *text, const int64_t *answers, size_t count) {
  char *out = RESERVE(*text, text->count + count * (NUMBER_BYTES + 2)) + text->count;
  for (const int64_t *answer = answers; answer < answers + count; answer++) {
    const bool has_none = *answer < 0;
    *out = '-';
    out = put_number(out + has_none, has_none ? 1 : (uint64_t)*answer);
    *out++ = '\n';
  }
  text->count = (size_t)(out - text->at);
}

static void append_hop_answers(const Portion *portion) {
  Run *run = portion->run;
  Bytes *text = &run->output->pending;
  const dyndist_node *node = portion->paths;
  for (size_t first = 0, end; first < portion->count; first = end) {
    const size_t path = take_path(portion);
    end = MIN(path + 1, portion->count);
    append_hop_lines(text, portion->answers + first, end - first);
    if (path == portion->count) return;
    text->count--; /* the path goes on in the last line */
    for (int64_t step = 0; step <= portion->answers[end - 1]; step++) {
      PUSH(*text, ' ');
      append_node(text, run->oracle, *node++);
    }
    PUSH(*text, '\n');
  }
}

static void write_answers(void *context) {
  const Portion *portion = context;
  Run *run = portion->run;
  const Bytes *text = &run->output->pending;
  (run->ops.weighted ? append_weighted_answers : append_hop_answers)(portion);
  run->owed.answered += portion->count;
  run->state.output_bytes += text->count;
  if (run->checkpoint_path) XXH3_64bits_update(&run->output_hash, text->at, text->count);
  output_flush(run->output);
}

/* A failure must not jump across the library. */
bool answers_receive(void *context, const int64_t *answers, size_t count,
                     const dyndist_node *paths) {
  Writing *writing = context;
  return attempt(writing->heap, write_answers, &(Portion){writing->run, answers, count, paths},
                 &writing->failure);
}

void answers_forget(Owed *owed, bool all_are) {
  const size_t done = all_are ? owed->paths.count : owed->next_path;
  owed->paths.count -= done;
  if (done) memmove(owed->paths.at, owed->paths.at + done, owed->paths.count * sizeof(uint64_t));
  owed->next_path = 0;
  if (all_are) owed->answered = owed->read;
}
