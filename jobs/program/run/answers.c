#include "jobs/program/run/answers.h"

#include "engine/io/decimal.h"
#include "engine/io/fields.h"
#include "engine/io/names.h"

static inline void append_node(Bytes *text, const dyndist_oracle *oracle, dyndist_node node) {
  if (node < LABEL_BIT)
    append_number(text, node);
  else
    fields_append_label(text, dyndist_node_label(oracle, node));
}

typedef struct {
  Answers *answers;
  const int64_t *values;
  size_t count;
  const dyndist_node *paths;
} Portion;

/* The position of the next answer that has a path, or else the count. */
static size_t take_path(const Portion *portion) {
  Answers *answers = portion->answers;
  return answers->next_path < answers->paths.count &&
                 answers->paths.at[answers->next_path] - answers->answered < portion->count
             ? answers->paths.at[answers->next_path++] - answers->answered
             : portion->count;
}

/* Its answer does not tell how long a path is, so each has an end. */
static void append_weighted_answers(const Portion *portion) {
  const Answers *answers = portion->answers;
  Bytes *text = &answers->output->pending;
  const dyndist_node *node = portion->paths;
  const uint32_t decimals = dyndist_decimals(answers->oracle);
  for (size_t i = 0, path = take_path(portion); i < portion->count; i++) {
    const int64_t answer = portion->values[i];
    if (answer < 0)
      APPEND(*text, "-1", 2);
    else
      append_decimal(text, (uint64_t)answer, decimals);
    while (i == path && answer >= 0 && *node++ != DYNDIST_NO_NODE) {
      PUSH(*text, ' ');
      append_node(text, answers->oracle, node[-1]);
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
  const Answers *answers = portion->answers;
  Bytes *text = &answers->output->pending;
  const dyndist_node *node = portion->paths;
  for (size_t first = 0, end; first < portion->count; first = end) {
    const size_t path = take_path(portion);
    end = MIN(path + 1, portion->count);
    append_hop_lines(text, portion->values + first, end - first);
    if (path == portion->count) return;
    text->count--; /* the path goes on in the last line */
    for (int64_t step = 0; step <= portion->values[end - 1]; step++) {
      PUSH(*text, ' ');
      append_node(text, answers->oracle, *node++);
    }
    PUSH(*text, '\n');
  }
}

static void write_answers(void *context) {
  const Portion *portion = context;
  Answers *answers = portion->answers;
  const Bytes *text = &answers->output->pending;
  (dyndist_is_weighted(answers->oracle) ? append_weighted_answers : append_hop_answers)(portion);
  answers->answered += portion->count;
  answers->bytes += text->count;
  if (answers->hash) XXH3_64bits_update(answers->hash, text->at, text->count);
  output_flush(answers->output);
}

/* A failure must not jump across the library. */
bool answers_receive(void *context, const int64_t *values, size_t count,
                     const dyndist_node *paths) {
  Answers *answers = context;
  return attempt(answers->heap, write_answers, &(Portion){answers, values, count, paths},
                 &answers->failure);
}

void answers_forget(Answers *answers, bool all_are) {
  const size_t done = all_are ? answers->paths.count : answers->next_path;
  answers->paths.count -= done;
  if (done)
    memmove(answers->paths.at, answers->paths.at + done, answers->paths.count * sizeof(uint64_t));
  answers->next_path = 0;
  if (all_are) answers->answered = answers->asked;
}
