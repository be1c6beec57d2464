/* What the commands that use an oracle share. */
#include "jobs/program/run/run.h"

#include "engine/io/node_file.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

void run_begin(Run *run, Invocation *job) {
  *run = (Run){.job = job,
               .options = DYNDIST_OPTIONS_INIT,
               .output_path = "-",
               .checkpoint_seconds = -1,
               .started = machine_seconds(),
               .progress = &job->progress};
  run->options.borrows_cpus = true;
  run->options.note = print_note;
  run->options.note_context = &run->quiet;
}

void run_check_options(Run *run, const NamedFile *inputs, size_t input_count,
                       const NamedFile *outputs, size_t output_count) {
  if (!run->checkpoint_path && (run->resume || run->checkpoint_seconds >= 0))
    fail(STATUS_INVALID, "%s needs --checkpoint FILE",
         run->resume ? "--resume" : "--checkpoint-every");
  if (run->checkpoint_seconds < 0) run->checkpoint_seconds = 60;
  const char *checkpoint = run->checkpoint_path;
  const NamedFile own_inputs[] = {{"GRAPH", run->graph_path},
                                  {"OPS", run->ops_path},
                                  {"--zones", zones_path(run->options.zones)}};
  const NamedFile own_outputs[] = {
      {"--stats", run->stats_path},
      {"--checkpoint", checkpoint},
      {"--checkpoint", checkpoint ? checkpoint_temporary_path(checkpoint) : NULL}};
  VECTOR(NamedFile) read = {0}, written = {0};
  APPEND(read, own_inputs, LENGTH(own_inputs));
  APPEND(read, inputs, input_count);
  PUSH(written, (NamedFile){"the output", run->output_path});
  APPEND(written, outputs, output_count);
  APPEND(written, own_outputs, LENGTH(own_outputs));
  require_distinct_files(read.at, read.count, written.at, written.count);
}

bool is_regular_file(const char *path) {
  struct stat status;
  return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

void require_readable(const char *path) {
  if (path && strcmp(path, "-") != 0 && access(path, R_OK) != 0)
    fail_errno(STATUS_INVALID, path, "open");
}

/* Ranks wait for each other after each round, so with several it is longer. */
double run_round_seconds(const Run *run) {
  const double seconds = run_statistics(run)->ranks > 1 ? 8 : 1;
  return MIN(seconds, run->checkpoint_seconds);
}

void run_finish_file(const Run *run, Output *output) {
  if (run->checkpoint_path) output_sync(output);
  output_close(output);
}

Words run_read_nodes(Run *run, const char *path, Reals *trips) {
  return node_file_read(path, namer_of_oracle(run->oracle), run->options.lenient,
                        (Listener){print_note, &run->quiet}, trips);
}

int run_report_stop(const Run *run) {
  if (!run->quiet)
    fprintf(stderr, "dyndist: stopped on request; run again with --resume to go on from %s\n",
            run->checkpoint_path);
  return EXIT_STOPPED;
}

static void destroy_oracle(void *context) { dyndist_destroy(*(dyndist_oracle **)context); }

void run_open_oracle(Run *run) {
  dyndist_oracle **oracle = allocate_resource(sizeof(dyndist_oracle *), destroy_oracle);
  dyndist_error error;
  run->job->ranks_called = true;
  launch_agree(&run->job->launch, true);
  require_success(launch_open(&run->job->launch, run->graph_path, &run->options, oracle, &error),
                  &error);
  run->oracle = *oracle;
  dyndist_watch_flag(run->oracle, run->job->stop_flag);
}

void run_apply_updates(Run *run, ApplyCall apply) {
  if (!run->ops_path) return;
  run->stream.lines = lines_open(run->ops_path);
  run->stream.idle = updates_apply(run->stream.lines, run->oracle, &run->options, apply);
}

MeasureText run_measure(const Run *run) {
  const uint64_t zone_count = dyndist_zone_count(run->oracle);
  const char *weight = run->options.weight ? run->options.weight : "weight";
  const bool is_weighted = dyndist_is_weighted(run->oracle);
  char zones[32] = "";
  if (zone_count)
    snprintf(zones, sizeof zones, "%" PRIu64 " zone%s, ", zone_count, zone_count == 1 ? "" : "s");
  MeasureText measure;
  snprintf(measure.text, sizeof measure.text, "%s, %s%s %.60s",
           dyndist_is_directed(run->oracle) ? "directed" : "undirected", zones,
           !is_weighted                      ? "in"
           : text_is_digits(text_of(weight)) ? "by column"
                                             : "by",
           is_weighted ? weight : "hops");
  make_printable(measure.text);
  return measure;
}
