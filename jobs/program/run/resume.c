#include "jobs/program/run/resume.h"

#include <inttypes.h>
#include <sys/stat.h>

/* Never 0, which stands for a pipe. */
static uint64_t fingerprint(const char *path) {
  XXH3_state_t hash;
  XXH3_64bits_reset(&hash);
  hash_file(path, UINT64_MAX, &hash);
  return XXH3_64bits_digest(&hash) | 1;
}

static uint64_t hash_of(const char *text) { return text ? XXH3_64bits(text, strlen(text)) : 0; }

static uint64_t identity_of_zones(const char *option) {
  const char *path = zones_path(option);
  require_readable(path);
  if (path && !is_regular_file(path))
    fail(STATUS_INVALID, "--checkpoint must know the zones again, so --zones has to be a file");
  return path ? fingerprint(path) : hash_of(option);
}

static void identify(Run *run) {
  const dyndist_options *options = &run->options;
  uint64_t *identity = run->state.identity;
  struct stat status;
  if (strcmp(run->graph_path, "-") != 0 && stat(run->graph_path, &status) != 0)
    fail_errno(STATUS_INVALID, run->graph_path, "open");
  if (!is_regular_file(run->graph_path))
    fail(STATUS_INVALID, "--checkpoint must know the graph again, so GRAPH has to be a file");
  if (strcmp(run->output_path, "-") == 0 ||
      (stat(run->output_path, &status) == 0 && !S_ISREG(status.st_mode)))
    fail(STATUS_INVALID,
         "--checkpoint needs the answers in a file that it can continue; give -o FILE");
  identity[IDENTITY_GRAPH] = fingerprint(run->graph_path);
  identity[IDENTITY_OPS] =
      run->ops_path && is_regular_file(run->ops_path) ? fingerprint(run->ops_path) : 0;
  identity[IDENTITY_ALGORITHM] = options->algorithm;
  memcpy(&identity[IDENTITY_EPSILON], &options->epsilon, sizeof options->epsilon);
  identity[IDENTITY_TREES] = options->eager;
  identity[IDENTITY_SEED] = options->seed;
  identity[IDENTITY_PHASE] = options->phase;
  identity[IDENTITY_LENIENT] = options->lenient;
  identity[IDENTITY_FORMAT] = hash_of(options->format);
  identity[IDENTITY_COLUMNS] = hash_of(options->columns);
  identity[IDENTITY_NAMES] = hash_of(options->names);
  identity[IDENTITY_WEIGHTED] = options->weighted || options->weight;
  identity[IDENTITY_WEIGHT] = hash_of(options->weight);
  identity[IDENTITY_DECIMALS] = options->decimals < 0 ? 0 : (uint64_t)options->decimals + 1;
  identity[IDENTITY_DIRECTED] = options->directed;
  identity[IDENTITY_UNDIRECTED] = options->undirected;
  identity[IDENTITY_ZONES] = identity_of_zones(options->zones);
  identity[IDENTITY_IDS] = hash_of(options->ids);
  identity[IDENTITY_DELIMITER] = hash_of(options->delimiter);
  identity[IDENTITY_READING] = READING_OF_0_3;
}

/* Those rules imply --undirected and --zones none, so it makes no difference if they are given. */
static void read_as_0_2(Run *run) {
  uint64_t *identity = run->state.identity;
  run->options.reads_as_0_2 = true;
  identity[IDENTITY_READING] = READING_OF_0_2;
  identity[IDENTITY_UNDIRECTED] = false;
  if (!zones_path(run->options.zones)) identity[IDENTITY_ZONES] = 0;
}

bool resume_load(Run *run, Checkpoint *saved) {
  if (!run->checkpoint_path) return false;
  identify(run);
  if (!run->resume || !checkpoint_read(run->checkpoint_path, saved)) return false;
  if (saved->identity[IDENTITY_READING] == READING_OF_0_2) read_as_0_2(run);
  checkpoint_require_same_run(run->checkpoint_path, saved, &run->state);
  if (run->options.reads_as_0_2)
    print_note(&run->quiet, "the checkpoint is older than release 0.3.0, so the files are read as "
                            "they were then: with no zones, and no directions unless --directed");
  return true;
}

bool resume_prepare(Run *run, Checkpoint *saved) {
  XXH3_64bits_reset(&run->output_hash);
  if (!resume_load(run, saved)) return false;
  if (hash_file(run->output_path, saved->output_bytes, &run->output_hash) != saved->output_bytes ||
      XXH3_64bits_digest(&run->output_hash) != saved->output_hash)
    fail(STATUS_INVALID,
         "%s: the checkpoint follows %" PRIu64 " bytes of answers that %s no longer holds; restore "
         "that file, or remove the checkpoint to start from the top",
         run->checkpoint_path, saved->output_bytes, run->output_path);
  return true;
}

bool resume_wants_stop(const Run *run) {
  bool wants_stop;
  dyndist_error error;
  require_success(dyndist_poll_flags(run->oracle, &wants_stop, &error), &error);
  return wants_stop;
}

void require_restored(const Run *run, dyndist_status status, const dyndist_error *error) {
  if (status == DYNDIST_INVALID)
    fail(STATUS_INVALID, "%s: %s; remove it to start from the top", run->checkpoint_path,
         error->message);
  require_success(status, error);
}

bool resume_replay(Run *run, const Checkpoint *saved) {
  dyndist_error error;
  bool answers_alike;
  require_restored(run, dyndist_restore_begin(run->oracle, saved->oracle, &answers_alike, &error),
                   &error);
  while (run->stream.operations < saved->operations && !run->stream.has_ended) {
    if (resume_wants_stop(run)) return false;
    stream_answer(&run->stream, saved->operations - run->stream.operations);
  }
  if (run->stream.operations != saved->operations || run->stream.hash != saved->operations_hash)
    fail(STATUS_INVALID,
         "%s: the checkpoint is of a run with different operations; use the same, or "
         "remove it to start from the top",
         run->checkpoint_path);
  require_restored(run, dyndist_restore_end(run->oracle, &error), &error);
  run->stream.output_bytes = saved->output_bytes;
  run->resumed_queries = run_statistics(run)->queries;
  if (!answers_alike)
    print_note(&run->quiet, "another version wrote the checkpoint; the remaining answers keep the "
                            "guarantee, but may differ from that version's");
  return true;
}

void resume_save_state(Run *run) {
  checkpoint_write(run->checkpoint_path, &run->state);
  run->last_checkpoint = machine_seconds();
}

/* The output reaches the disk first, so a checkpoint never speaks of any that a crash could lose.
 */
void resume_save_output(Run *run, uint64_t bytes) {
  output_sync(run->output);
  run->state.output_bytes = bytes;
  run->state.output_hash = XXH3_64bits_digest(&run->output_hash);
  resume_save_state(run);
}

void resume_save(Run *run) {
  stream_finish(&run->stream);
  run->state.operations = run->stream.operations;
  run->state.operations_hash = run->stream.hash;
  dyndist_error error;
  require_success(dyndist_save(run->oracle, &run->state.oracle, &error), &error);
  resume_save_output(run, run->stream.output_bytes);
}
