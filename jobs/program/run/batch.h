/* Reads a stream of operations in batches, and has the oracle carry them out. */
#ifndef DYNDIST_BATCH_H
#define DYNDIST_BATCH_H

#include "jobs/program/run/answers.h"
#include "jobs/program/run/unit.h"

/* So few stay in cache. */
enum { BATCH_OPS = 1 << 13 };

typedef struct {
  VECTOR(dyndist_op) ops;
  Words lines;     /* beside them */
  Weights weights; /* likewise, if the graph has weights */
  size_t size;     /* their count, or that of the lines that the library has parsed instead */
  Failure failure; /* of the line that ended the batch, if one did */
  bool is_last;
  bool is_awaited; /* its answers must not be held back */
} OpsBatch;

typedef struct {
  dyndist_oracle *oracle;
  OpsFile file;
  Unit unit;
  OpsBatch batch;
  Answers answers;
  bool is_hashed;
  uint64_t operations, hash; /* of all that have been read */
  uint64_t idle_count, first_idle_line;
} Stream;

/* The oracle's names. */
Namer namer_of_oracle(dyndist_oracle *oracle);

Stream stream_open(const char *path, dyndist_oracle *oracle, const dyndist_options *options);

/* Of the file; 0 where its size is unknown. */
double stream_share_read(const Stream *stream);

void stream_warn_of_idle_updates(const Stream *stream);

/* Reads up to `limit` operations. Stops early at F, at a pause in a pipe, at a bad line, and
 * before a weight that needs a finer unit. */
void batch_read(Stream *stream, uint64_t limit);

/* Carries out the batch and writes the answers that come, which are all if it is awaited; then
 * fails if a line was bad. */
void batch_answer(Stream *stream);

/* Writes the answers that have been held back. */
void batch_finish(Stream *stream);

/* Hands all its updates to a call like dyndist_apply_weighted(). */
typedef dyndist_status (*ApplyCall)(dyndist_oracle *oracle, const dyndist_op *ops,
                                    const dyndist_weight *weights, size_t count,
                                    dyndist_results *results, dyndist_error *error);
void batch_apply_updates(Stream *stream, ApplyCall apply);

/* For each operation's line, if the stream is hashed. */
void batch_hash_line(Stream *stream, Text line);
void batch_count_idle(Stream *stream, size_t count, uint64_t first_line);

#endif
