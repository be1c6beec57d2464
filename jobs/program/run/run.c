/* "dyndist run": reads the stream in batches, hands each to the library, and writes its answers. */
#include "jobs/program/claim.h"
#include "jobs/program/run/resume.h"
#include "jobs/program/run/stats.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

/* Where a stop may be requested, the operations that are answered together start few, grow while
 * they are quick, and shrink if they are slow. */
enum { FIRST_STRIDE = 256, QUICK_SECONDS = 15, SLOW_SECONDS = 60 };

static void parse_arguments(Run *run, Arguments arguments) {
  dyndist_options *o = &run->options;
  const char *trees = "lazy", *paths[2];
  const Option options[] = {{"--algorithm", VALUE_ALGORITHM, &o->algorithm},
                            {"--epsilon", VALUE_EPSILON, &o->epsilon},
                            {"--trees", VALUE_TEXT, &trees},
                            {"--seed", VALUE_COUNT, &o->seed},
                            {"--phase", VALUE_POSITIVE, &o->phase},
                            {"--lenient", VALUE_FLAG, &o->lenient},
                            RUN_OPTIONS(*run),
                            {0}};
  arguments_parse(arguments, options, "GRAPH OPS", paths);
  run->graph_path = paths[0];
  run->ops_path = paths[1];
  o->eager = arguments_choice("--trees", trees, tree_regimes) == 1;
  if (o->eager && o->algorithm == DYNDIST_AUTO) o->algorithm = DYNDIST_DETERMINISTIC;
  run_check_options(run, NULL, 0, NULL, 0);
}

/* The rest of a file is taken to be like what has been read. */
static void tell_what_is_to_come(const Stream *stream) {
  const double share = stream_share_read(stream);
  if (share > 0 && share <= 1)
    dyndist_expect(stream->oracle, (uint64_t)((double)stream->queries * (1 - share) / share));
}

/* Answers on the same terminal are progress enough. */
static void show_progress(const Run *run, uint64_t first_operations) {
  const Stream *stream = &run->stream;
  const double done = (double)(stream->operations - first_operations);
  if (!(run->progress->is_terminal && isatty(run->output->descriptor)))
    progress_print(run->progress, stream_share_read(stream),
                   "%" PRIu64 " operations, %.0f a second", stream->operations,
                   done / (machine_seconds() - run->progress->started));
}

/* Returns false if it stopped on request. */
static bool answer_stream(Run *run) {
  Stream *stream = &run->stream;
  *run->progress = progress_start(stream_share_read(stream), run->quiet);
  const uint64_t first_operations = stream->operations;
  uint64_t stride = run->checkpoint_path ? FIRST_STRIDE : UINT64_MAX, held = 0;
  while (!stream->has_ended) {
    const double start = machine_seconds();
    const uint64_t count = stream_answer(stream, stride - held);
    held += count;
    const double now = machine_seconds();
    if (count) show_progress(run, first_operations);
    tell_what_is_to_come(stream);
    if (!run->checkpoint_path || stream->has_ended) continue;
    if (now - start < QUICK_SECONDS && 2 * held > stride && !stream->holds_answers) stride *= 2;
    if (now - start > SLOW_SECONDS) stride = MAX(MIN(held, stride) / 2, 1);
    if (held >= stride) stream_finish(stream);
    if (!stream->holds_answers) held = 0;
    const bool is_due = count && now - run->last_checkpoint >= run->checkpoint_seconds;
    const bool stops = resume_wants_stop(run);
    if (is_due || stops) resume_save(run);
    if (stops) return false;
  }
  return true;
}

/* As in "auto: separators and search, all exact". */
static void describe_method(const dyndist_statistics *s, char *text, size_t size) {
  const char *name = algorithm_names[s->algorithm];
  if (s->algorithm == DYNDIST_AUTO)
    snprintf(text, size, "%s: %s, %s", name,
             s->separator_queries ? "separators and search" : "search",
             s->unproven_answers ? "not all exact" : "all exact");
  else
    snprintf(text, size, "%s", name);
}

static void summarize(const Run *run) {
  run_warn_of_idle_updates(run);
  if (run->quiet) return;
  const dyndist_statistics *s = run_statistics(run);
  char method[80];
  describe_method(s, method, sizeof method);
  fprintf(stderr,
          "dyndist: answered %" PRIu64 " queries over %" PRIu64
          " edge changes in %.2f s (%s; %s; ranks %" PRIu32 ", threads %" PRIu32 ")\n",
          s->queries - run->resumed_queries, s->edge_changes, machine_seconds() - run->started,
          run_measure(run).text, method, s->ranks, s->threads);
}

static void open_stream_and_outputs(Run *run) {
  enum { WORKER_BYTES = 1 << 19, MOST_BYTES = 1 << 26 };
  const dyndist_statistics *layout = run_statistics(run);
  const size_t workers = (size_t)layout->ranks * layout->threads;
  Lines *lines = lines_open(run->ops_path);
  run->output = output_open_intact(run->output_path);
  if (run->stats_path) run->stats = output_open_intact(run->stats_path);
  run->stream = (Stream){.oracle = run->oracle,
                         .lines = lines,
                         .block_bytes = MIN(WORKER_BYTES * workers, MOST_BYTES),
                         .output = run->output,
                         .output_hash = run->checkpoint_path ? &run->output_hash : NULL,
                         .heap = current_heap()};
}

int command_run(Arguments arguments, Invocation *job) {
  Run run;
  run_begin(&run, job);
  parse_arguments(&run, arguments);
  require_readable(run.ops_path);
  Claims *claims = claim_run_files(run.checkpoint_path, run.output_path, run.stats_path);
  Checkpoint saved = {0};
  const bool resumes = resume_prepare(&run, &saved);
  if (saved.is_finished && saved.identity[IDENTITY_OPS] && run.state.identity[IDENTITY_OPS]) {
    print_note(&run.quiet, "the checkpoint is of a finished run, and the output is complete");
    return 0;
  }
  run_open_oracle(&run);
  open_stream_and_outputs(&run);
  claims_keep_files(claims);
  if (resumes && !resume_replay(&run, &saved)) return run_report_stop(&run);
  if (!resumes && run.checkpoint_path) checkpoint_remove(run.checkpoint_path);
  output_truncate(run.output, saved.output_bytes);
  /* A first checkpoint now shows at once if none can be written. */
  if (run.checkpoint_path) resume_save(&run);

  run.state.is_finished = answer_stream(&run);
  progress_clear(run.progress);
  if (run.stats) stats_write(&run);
  if (!run.state.is_finished) return run_report_stop(&run);
  if (run.checkpoint_path) resume_save(&run);
  output_close(run.output);
  summarize(&run);
  return 0;
}
