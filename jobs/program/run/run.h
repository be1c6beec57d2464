/* The state of "dyndist run", which its parts share, and on which "curve" and "matrix" build. */
#ifndef DYNDIST_RUN_H
#define DYNDIST_RUN_H

#include "engine/base/machine.h"
#include "engine/io/ops_file.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"
#include "jobs/program/run/checkpoint.h"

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

/* Plain lines of a file go to the library as text. */
typedef struct {
  size_t bytes;      /* of the next text */
  uint64_t next_try; /* the line from which that is worth trying */
  uint64_t pause;    /* the lines that were last left out */
} Bulk;

typedef struct {
  double started, last_shown;
  double first_share; /* of the stream that was done before this run */
  uint64_t first_operations;
  bool is_terminal, is_shown;
} Progress;

/* Queries are numbered as they are read. */
typedef struct {
  uint64_t read, answered;
  Words paths; /* from `next_path` on: those that ask for one, and have no answer yet */
  size_t next_path;
} Owed;

/* The decimal places that weights and distances count, which a stream's weights may raise. */
typedef struct {
  uint32_t decimals;
  uint32_t wanted; /* more, if the next line needs them */
  uint32_t most;   /* that may be tried */
  bool is_fixed, has_rounded;
} Unit;

typedef struct {
  Job *job;
  dyndist_options options;
  const char *graph_path, *ops_path, *output_path, *stats_path, *checkpoint_path;
  double checkpoint_seconds;
  bool resume, quiet;

  dyndist_oracle *oracle;
  OpsFile ops;
  Unit unit;
  OpsBatch batch;
  Bulk bulk;
  Owed owed;
  Output *output, *stats;
  Checkpoint state; /* as of the last batch read */
  XXH3_state_t output_hash;
  double started, last_checkpoint;
  uint64_t idle_count, first_idle_line, resumed_queries;
  Progress progress;
} Run;

/* Passes on the failure of a library call. */
static inline void require_success(dyndist_status status, const dyndist_error *error) {
  if (status) fail((Status)status, "%s", error->message);
}

/* Valid until the next call. */
static inline const dyndist_statistics *run_statistics(const Run *run) {
  const dyndist_statistics *statistics;
  dyndist_error error;
  require_success(dyndist_get_statistics(run->oracle, &statistics, &error), &error);
  return statistics;
}

/* ---- common.c ---- */

/* Sets the defaults, before the arguments are read; the second comes after that. */
void run_begin(Run *run, Job *job);
void run_check_checkpoint_options(Run *run);

/* To fail before a graph is loaded in vain. Null and "-" pass. */
void require_readable(const char *path);

/* Returns the exit code. */
int run_report_stop(const Run *run);

/* With the other ranks. It lasts as long as the heap. */
void run_open_oracle(Run *run);

/* The oracle's names. */
Namer run_namer(const Run *run);

/* For a closing line, as in "directed, 38 zones, by length". */
typedef struct {
  char text[128];
} MeasureText;
MeasureText run_measure(const Run *run);

/* ---- unit.c ---- */

void unit_open(Run *run);

/* Gives the line's weight in units; or returns false if unit_raise() must come first. */
bool unit_weigh(Run *run, const Operation *op, Weight *weight);

/* If a line has asked for that. No answer may be owed then. */
void unit_raise(Run *run);

/* ---- batch.c ---- */

/* Opens the stream, whose names are the oracle's. */
void batch_open(Run *run);

/* Reads up to `limit` operations. Stops early at F, at a pause in a pipe, at a bad line, and
 * before a weight that needs a finer unit. */
void batch_read(Run *run, uint64_t limit);

/* Carries out the batch and writes the answers that come, which are all if it is awaited; then
 * fails if a line was bad. */
void batch_answer(Run *run);

/* Writes the answers that have been held back. */
void batch_finish(Run *run);

/* Opens the stream, and hands all its updates to a call like dyndist_apply_weighted(). */
typedef dyndist_status (*ApplyCall)(dyndist_oracle *oracle, const dyndist_op *ops,
                                    const dyndist_weight *weights, size_t count,
                                    dyndist_results *results, dyndist_error *error);
void batch_apply_updates(Run *run, ApplyCall apply);

/* For each operation's line, if there is a checkpoint. */
void batch_hash_line(Run *run, Text line);
void batch_count_idle(Run *run, size_t count, uint64_t first_line);

/* ---- bulk.c ---- */

/* In place of batch_read() and batch_answer(), where the next lines are plain: carries out fewer
 * than `limit` of them. Returns whether there were any. */
bool bulk_answer(Run *run, uint64_t limit);

/* How many operations batch_read() should take if it has not. */
uint64_t bulk_pause(const Run *run);

/* ---- answers.c ---- */

/* The context of answers_receive(), which is a dyndist_receiver. */
typedef struct {
  Run *run;
  Heap *heap;
  Failure failure;
} Writing;
bool answers_receive(void *writing, const int64_t *answers, size_t count,
                     const dyndist_node *paths);

/* Drops what has been answered; or all, since a replay gives no answers. */
void answers_forget(Owed *owed, bool all_are);

/* ---- resume.c ---- */

/* Loads the checkpoint if there is one to resume from, and checks it against the inputs and the
 * output. Changes no file. */
bool resume_prepare(Run *run, Checkpoint *saved);

/* Rebuilds the oracle's state as of the checkpoint. Returns false if asked to stop meanwhile. */
bool resume_replay(Run *run, const Checkpoint *saved);

void resume_save(Run *run);

/* Whether any rank has had the signal to stop. */
bool resume_wants_stop(const Run *run);

/* ---- progress.c ---- */

/* Of the stream; 0 where its size is unknown. */
double progress_share(const Run *run);

void progress_start(Run *run);
void progress_show(Run *run);
void progress_clear(Run *run);
void progress_summarize(const Run *run);

/* ---- stats.c ---- */

void stats_write(Run *run);

#endif
