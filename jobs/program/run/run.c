/* "dyndist run": reads the stream in batches, hands each to the library, and writes its answers. */
#include "jobs/program/run/run.h"

#include "jobs/program/claim.h"

/* Where a stop may be requested, the operations that are answered together start few, grow while
 * they are quick, and shrink if they are slow. */
enum { FIRST_STRIDE = 256, QUICK_SECONDS = 15, SLOW_SECONDS = 60 };

static void parse_arguments(Run *run, Arguments arguments) {
  dyndist_options *o = &run->options;
  const char *trees = "lazy", *paths[2];
  const Option options[] = {{"--algorithm", VALUE_ALGORITHM, &o->algorithm},
                            {"--epsilon", VALUE_EPSILON, &o->epsilon},
                            {"--threads", VALUE_THREADS, &o->threads},
                            {"--memory", VALUE_SIZE, &o->memory},
                            {"--trees", VALUE_TEXT, &trees},
                            {"--seed", VALUE_COUNT, &o->seed},
                            {"--phase", VALUE_POSITIVE, &o->phase},
                            READING_OPTIONS(*o),
                            {"--lenient", VALUE_FLAG, &o->lenient},
                            {"--portable", VALUE_FLAG, &o->portable},
                            {"-o", VALUE_TEXT, &run->output_path},
                            {"--stats", VALUE_TEXT, &run->stats_path},
                            {"--checkpoint", VALUE_TEXT, &run->checkpoint_path},
                            {"--checkpoint-every", VALUE_REAL, &run->checkpoint_seconds},
                            {"--resume", VALUE_FLAG, &run->resume},
                            {"--quiet", VALUE_FLAG, &run->quiet},
                            {0}};
  arguments_parse(arguments, options, "GRAPH OPS", paths);
  run->graph_path = paths[0];
  run->ops_path = paths[1];
  o->eager = arguments_choice("--trees", trees, tree_regimes) == 1;
  if (o->eager && o->algorithm == DYNDIST_AUTO) o->algorithm = DYNDIST_DETERMINISTIC;
  run_check_checkpoint_options(run);

  const char *temporary =
      run->checkpoint_path ? checkpoint_temporary_path(run->checkpoint_path) : NULL;
  const NamedFile inputs[] = {
      {"GRAPH", run->graph_path}, {"OPS", run->ops_path}, {"--zones", zones_path(o->zones)}};
  const NamedFile outputs[] = {{"the output", run->output_path},
                               {"--stats", run->stats_path},
                               {"--checkpoint", run->checkpoint_path},
                               {"--checkpoint", temporary}};
  require_distinct_files(inputs, LENGTH(inputs), outputs, LENGTH(outputs));
}

/* The rest of a file is taken to be like what has been read. */
static void tell_what_is_to_come(const Run *run) {
  const double share = progress_share(run);
  if (share > 0 && share <= 1)
    dyndist_expect(run->oracle, (uint64_t)((double)run->owed.read * (1 - share) / share));
}

/* Returns false if it stopped on request. */
static bool answer_stream(Run *run) {
  progress_start(run);
  uint64_t stride = run->checkpoint_path ? FIRST_STRIDE : UINT64_MAX, held = 0;
  while (!run->batch.is_last) {
    double start = machine_seconds();
    if (!bulk_answer(run, stride - held)) {
      batch_read(run, MIN(stride - held, bulk_pause(run)));
      run->batch.is_awaited |= held + run->batch.size == stride;
      start = machine_seconds();
      batch_answer(run);
    }
    held += run->batch.size;
    const double now = machine_seconds();
    progress_show(run);
    tell_what_is_to_come(run);
    if (!run->checkpoint_path || run->batch.is_last) continue;
    if (now - start < QUICK_SECONDS && held == stride) stride *= 2;
    if (now - start > SLOW_SECONDS) stride = MAX(MIN(held, stride) / 2, 1);
    if (run->batch.is_awaited || held >= stride) held = 0;
    const bool is_due = run->batch.size && now - run->last_checkpoint >= run->checkpoint_seconds;
    const bool stops = resume_wants_stop(run);
    if (is_due || stops) resume_save(run);
    if (stops) return false;
  }
  return true;
}

int command_run(Arguments arguments, Job *job) {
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
  batch_open(&run);
  run.output = output_open_intact(run.output_path);
  if (run.stats_path) run.stats = output_open_intact(run.stats_path);
  claims_keep_files(claims);
  if (resumes && !resume_replay(&run, &saved)) return run_report_stop(&run);
  if (!resumes && run.checkpoint_path) checkpoint_remove(run.checkpoint_path);
  output_truncate(run.output, saved.output_bytes);
  /* A first checkpoint now shows at once if none can be written. */
  if (run.checkpoint_path) resume_save(&run);

  run.state.is_finished = answer_stream(&run);
  progress_clear(&run);
  if (run.stats) stats_write(&run);
  if (!run.state.is_finished) return run_report_stop(&run);
  if (run.checkpoint_path) resume_save(&run);
  output_close(run.output);
  progress_summarize(&run);
  return 0;
}
