/* The state of "dyndist run", which its parts share. */
#ifndef DYNDIST_RUN_H
#define DYNDIST_RUN_H

#include "comm/api/oracle.h"
#include "engine/io/ops_file.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"
#include "jobs/program/run/checkpoint.h"

typedef struct {
  VECTOR(dyndist_op) ops;
  Words lines;     /* beside them */
  Failure failure; /* of the line that ended the batch, if one did */
  bool is_last;
} OpsBatch;

typedef struct {
  double started, last_shown;
  double first_share; /* of the stream that was done before this run */
  uint64_t first_operations;
  bool is_terminal, is_shown;
} Progress;

typedef struct {
  Job *job;
  dyndist_options options;
  const char *graph_path, *ops_path, *output_path, *stats_path, *checkpoint_path;
  double checkpoint_seconds;
  bool resume, quiet;

  dyndist_oracle *oracle;
  OpsFile ops;
  OpsBatch batch;
  Output *output, *stats;
  Checkpoint state; /* as of the last batch read */
  XXH3_state_t output_hash;
  double started, last_checkpoint;
  uint64_t idle_count, first_idle_line, resumed_queries;
  Progress progress;
} Run;

/* ---- batch.c ---- */

/* Reads up to `limit` operations. Stops early at F, at a pause in a pipe, and at a bad line. */
void batch_read(Run *run, uint64_t limit);

/* Carries out the batch and writes its answers; then fails if a line was bad. */
void batch_answer(Run *run);

/* ---- resume.c ---- */

/* Loads the checkpoint if there is one to resume from, and checks it against the inputs and the
 * output. Changes no file. */
bool resume_prepare(Run *run, Checkpoint *saved);

/* Rebuilds the oracle's state as of the checkpoint. Returns false if asked to stop meanwhile. */
bool resume_replay(Run *run, const Checkpoint *saved);

void resume_save(Run *run);

static inline bool run_is_asked_to_stop(const Run *run) {
  return *run->job->stop_flag || run->oracle->coordinator.stop_requested;
}

/* Has every rank report, which also brings in their requests to stop. */
void run_collect_reports(Run *run);

/* ---- progress.c ---- */

void progress_start(Run *run);
void progress_show(Run *run);
void progress_clear(Run *run);
void progress_summarize(const Run *run);

/* ---- stats.c ---- */

void stats_write(Run *run);

#endif
