/* Writes answers as the library hands them over. */
#ifndef DYNDIST_ANSWERS_H
#define DYNDIST_ANSWERS_H

#include "comm/include/dyndist.h"
#include "jobs/program/output.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* Zeroed, it only counts the queries. They are numbered as they are read. */
typedef struct {
  const dyndist_oracle *oracle;
  Output *output;
  Heap *heap;
  XXH3_state_t *hash; /* of all that is written; may be null */
  uint64_t bytes;
  uint64_t asked, answered;
  Words paths; /* from `next_path` on: the queries that ask for one, and have no answer yet */
  size_t next_path;
  Failure failure; /* for which answers_receive() has returned false */
} Answers;

static inline void answers_note_op(Answers *answers, char kind) {
  if (kind == 'P') PUSH(answers->paths, answers->asked);
  answers->asked += kind == 'Q' || kind == 'P';
}

/* A dyndist_receiver, whose context is the Answers. */
bool answers_receive(void *context, const int64_t *values, size_t count, const dyndist_node *paths);

/* Drops what has been answered; or all, since a replay gives no answers. */
void answers_forget(Answers *answers, bool all_are);

#endif
