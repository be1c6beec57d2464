/* Hands the library a stream's text, a block at a time, and writes the answers that come back. */
#ifndef DYNDIST_STREAM_H
#define DYNDIST_STREAM_H

#include "jobs/program/output.h"
#include "jobs/program/run/updates.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

typedef struct {
  dyndist_oracle *oracle;
  Lines *lines;
  size_t block_bytes;
  Output *output;
  XXH3_state_t *output_hash; /* null unless the run has checkpoints; only then is `hash` kept */
  uint64_t output_bytes;
  uint64_t operations, queries, hash; /* of all that have been read */
  IdleUpdates idle;
  bool holds_answers, has_ended;
  Heap *heap;
  Failure failure; /* of a write */
} Stream;

/* Of the file; 0 where its size is unknown. */
double stream_share_read(const Stream *stream);

/* Carries out a block of up to `limit` operations, and returns their number. It may be 0 at a pause
 * in a pipe. Answers may be held back, unless it stops at the limit, at a pause or at the end. */
uint64_t stream_answer(Stream *stream, uint64_t limit);

/* Writes the answers that have been held back. */
void stream_finish(Stream *stream);

#endif
