/* The options, the oracle and the files of "dyndist run", on which the other long commands build.
 */
#ifndef DYNDIST_RUN_H
#define DYNDIST_RUN_H

#include "engine/base/machine.h"
#include "jobs/program/commands.h"
#include "jobs/program/run/checkpoint.h"
#include "jobs/program/run/stream.h"

typedef struct {
  Invocation *job;
  dyndist_options options;
  const char *graph_path, *ops_path, *output_path, *stats_path, *checkpoint_path;
  double checkpoint_seconds;
  bool resume, quiet;

  dyndist_oracle *oracle;
  Stream stream;
  Output *output, *stats;
  Checkpoint state; /* as last saved */
  XXH3_state_t output_hash;
  double started, last_checkpoint;
  uint64_t resumed_queries;
  Progress *progress; /* the job's */
} Run;

/* Valid until the next call. */
static inline const dyndist_statistics *run_statistics(const Run *run) {
  const dyndist_statistics *statistics;
  dyndist_error error;
  require_success(dyndist_get_statistics(run->oracle, &statistics, &error), &error);
  return statistics;
}

/* The options of every command that uses an oracle. */
#define RUN_OPTIONS(run)                                                                           \
  {"--threads", VALUE_THREADS, &(run).options.threads},                                            \
      {"--memory", VALUE_SIZE, &(run).options.memory},                                             \
      {"--portable", VALUE_FLAG, &(run).options.portable}, {"-o", VALUE_TEXT, &(run).output_path}, \
      {"--stats", VALUE_TEXT, &(run).stats_path}, {"--quiet", VALUE_FLAG, &(run).quiet},           \
      {"--checkpoint", VALUE_TEXT, &(run).checkpoint_path},                                        \
      {"--checkpoint-every", VALUE_REAL, &(run).checkpoint_seconds},                               \
      {"--resume", VALUE_FLAG, &(run).resume}, READING_OPTIONS((run).options)

/* Sets the defaults, before the arguments are read. */
void run_begin(Run *run, Invocation *job);

/* After that. The files are the command's own, beside those that a Run has. */
void run_check_options(Run *run, const NamedFile *inputs, size_t input_count,
                       const NamedFile *outputs, size_t output_count);

/* As opposed to a pipe, which cannot be read twice. */
bool is_regular_file(const char *path);

/* To fail before a graph is loaded in vain. Null and "-" pass. */
void require_readable(const char *path);

/* How long the library may work between two progress lines and looks at the signal. */
double run_round_seconds(const Run *run);

/* Closes it. If there is a checkpoint, that may then count on it. */
void run_finish_file(const Run *run, Output *output);

/* A list of nodes, as node_file_read() gives it. */
Words run_read_nodes(Run *run, const char *path, Reals *trips);

/* Returns the exit code. */
int run_report_stop(const Run *run);

/* With the other ranks. It lasts as long as the heap. */
void run_open_oracle(Run *run);

/* Those of OPS, if it is given; its queries are left out. */
void run_apply_updates(Run *run, ApplyCall apply);

static inline void run_warn_of_idle_updates(const Run *run) {
  if (run->stream.lines) idle_updates_warn(run->stream.idle, run->stream.lines->path);
}

/* For a closing line, as in "directed, 38 zones, by length". */
typedef struct {
  char text[128];
} MeasureText;
MeasureText run_measure(const Run *run);

#endif
