/* "dyndist matrix": the distances between two lists of nodes, as CSV.
 *
 * A checkpoint counts the sources whose rows have been written. */
#include "jobs/program/claim.h"
#include "jobs/program/matrix/table.h"
#include "jobs/program/run/resume.h"
#include "jobs/program/run/stats.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct {
  Run run;
  const char *from_path, *to_path, *within;
  uint64_t nearest;
  Words from, to;
  MatrixTable table;
  size_t rows; /* that have been written */
  Heap *heap;
  const dyndist_entry *entries; /* of the row in hand */
  size_t entry_count;
  Failure failure;
} MatrixRun;

static void parse_arguments(MatrixRun *m, Arguments arguments) {
  Run *run = &m->run;
  const char *paths[2] = {0};
  const Option options[] = {{"--from", VALUE_TEXT, &m->from_path},
                            {"--to", VALUE_TEXT, &m->to_path},
                            {"--within", VALUE_TEXT, &m->within},
                            {"--nearest", VALUE_OR_ONE, &m->nearest},
                            {"--lenient", VALUE_FLAG, &run->options.lenient},
                            RUN_OPTIONS(*run),
                            {0}};
  arguments_parse(arguments, options, "GRAPH [OPS]", paths);
  run->graph_path = paths[0];
  run->ops_path = paths[1];
  if (!m->from_path && !m->nearest)
    fail(STATUS_INVALID, "matrix needs --from FILE, which lists one node a line, or --nearest");
  const ParsedDecimal within = decimal_parse(text_of(m->within ? m->within : "0"));
  if (within.fault || within.mark == MARK_COMMA)
    fail(STATUS_INVALID, "--within takes a distance such as 12 or 0.5, not \"%s\"", m->within);
  const NamedFile inputs[] = {{"--from", m->from_path}, {"--to", m->to_path}};
  run_check_options(run, inputs, LENGTH(inputs), NULL, 0);
  require_readable(run->ops_path);
  require_readable(m->from_path);
  require_readable(m->to_path);
}

/* Rounded down, since distances are whole units. */
static dyndist_weight units_within(const MatrixRun *m) {
  if (!m->within) return DYNDIST_ANY_DISTANCE;
  Decimal limit = decimal_parse(text_of(m->within)).value;
  for (; decimal_places(limit) > m->table.decimals; limit.exponent++) limit.digits /= 10;
  limit.tail = TAIL_NONE;
  return MIN(decimal_units(limit, m->table.decimals), DYNDIST_MAX_TOTAL_WEIGHT);
}

static void write_row(void *context) {
  MatrixRun *m = context;
  matrix_table_add(&m->table, m->rows++, m->entries, m->entry_count);
  enum { ROWS_PER_LOOK = 256 }; /* at the clock, if they are short */
  if (m->entry_count >= ROWS_PER_LOOK || m->rows % ROWS_PER_LOOK == 0)
    progress_print(m->run.progress, (double)m->rows / (double)m->from.count, "%zu of %zu sources",
                   m->rows, m->from.count);
}

/* A failure must not jump across the library. */
static bool receive(void *context, size_t from, const dyndist_entry *entries, size_t count) {
  (void)from;
  MatrixRun *m = context;
  m->entries = entries;
  m->entry_count = count;
  return attempt(m->heap, write_row, m, &m->failure);
}

static void write_rows(MatrixRun *m, size_t count) {
  dyndist_oracle *oracle = m->run.oracle;
  const dyndist_node *from = m->from.at + m->rows;
  dyndist_error error;
  const dyndist_status status =
      m->nearest ? dyndist_nearest(oracle, from, count, m->to.at, m->to.count, m->nearest,
                                   units_within(m), receive, m, &error)
                 : dyndist_matrix(oracle, from, count, m->to.at, m->to.count, units_within(m),
                                  receive, m, &error);
  if (m->failure.status) fail_again(&m->failure);
  require_success(status, &error);
}

static void save(MatrixRun *m) {
  matrix_table_flush(&m->table);
  m->run.state.operations = m->rows;
  resume_save_output(&m->run, m->table.bytes);
}

/* With a checkpoint, the sources go in portions that grow while they are quick, since each has the
 * cost of building trees. Returns false if it stopped on request. */
static bool write_matrix(MatrixRun *m) {
  enum { FIRST_PORTION = 64, GROWTH = 4, QUICK_SECONDS = 10 };
  Run *run = &m->run;
  *run->progress = progress_start((double)m->rows / (double)MAX(m->from.count, 1), run->quiet);
  for (size_t portion = run->checkpoint_path ? FIRST_PORTION : m->from.count;
       m->rows < m->from.count;) {
    const double start = machine_seconds();
    write_rows(m, MIN(portion, m->from.count - m->rows));
    if (m->rows == m->from.count) break;
    if (machine_seconds() - start < QUICK_SECONDS) portion *= GROWTH;
    const bool stops = resume_wants_stop(run);
    if (stops || resume_is_due(run)) save(m);
    if (stops) return false;
  }
  return true;
}

/* All nodes, if there is no path. */
static Words nodes_in(Run *run, const char *path) {
  if (path) return run_read_nodes(run, path, NULL);
  Words all = {0};
  dyndist_error error;
  RESIZE(all, dyndist_node_count(run->oracle));
  require_success(dyndist_list_nodes(run->oracle, all.at, &error), &error);
  return all;
}

static void prepare(MatrixRun *m) {
  Run *run = &m->run;
  Claims *claims = claim_run_files(run->checkpoint_path, run->output_path, run->stats_path);
  const char *within = m->within ? m->within : "";
  run->state.identity[IDENTITY_COMMAND] =
      identity_of_command(COMMAND_MATRIX, XXH3_64bits_withSeed(within, strlen(within), m->nearest));
  Checkpoint saved = {0};
  const bool resumes = resume_prepare(run, &saved);
  if (run->checkpoint_path && run->ops_path && !run->state.identity[IDENTITY_OPS])
    fail(STATUS_INVALID, "--checkpoint must know the updates again, so OPS has to be a file");
  run_open_oracle(run);
  run_apply_updates(run, dyndist_apply_weighted);
  m->from = nodes_in(run, m->from_path);
  m->to = nodes_in(run, m->to_path);
  m->table = matrix_table_of(run, &m->from, &m->to);
  run->state.operations_hash = matrix_table_hash(&m->table);
  if (resumes &&
      (saved.operations_hash != run->state.operations_hash || saved.operations > m->from.count))
    fail(STATUS_INVALID,
         "%s: the checkpoint is of a matrix with other lists; use the same, or remove it to "
         "start from the top",
         run->checkpoint_path);
  run->output = output_open_intact(run->output_path);
  if (run->stats_path) run->stats = output_open_intact(run->stats_path);
  claims_keep_files(claims);
  if (!resumes && run->checkpoint_path) checkpoint_remove(run->checkpoint_path);
  m->rows = saved.operations;
  output_truncate(run->output, m->table.bytes = saved.output_bytes);
  if (!resumes) output_printf(run->output, "from,to,distance\n");
  /* A first checkpoint now shows at once if none can be written. */
  if (run->checkpoint_path) save(m);
}

int command_matrix(Arguments arguments, Invocation *job) {
  MatrixRun m = {.heap = current_heap()};
  Run *run = &m.run;
  run_begin(run, job);
  run->options.algorithm = DYNDIST_EXACT;
  parse_arguments(&m, arguments);
  prepare(&m);
  run->state.is_finished = write_matrix(&m);
  progress_clear(run->progress);
  if (run->checkpoint_path && run->state.is_finished) save(&m);
  output_close(run->output);
  if (run->stats) stats_write(run);
  if (!run->state.is_finished) return run_report_stop(run);
  run_warn_of_idle_updates(run);
  if (!run->quiet)
    fprintf(stderr,
            "dyndist: wrote %" PRIu64 " exact distances, from %zu nodes to %zu, in %.2f s (%s)\n",
            m.table.pairs, m.from.count, m.to.count, machine_seconds() - run->started,
            run_measure(run).text);
  return 0;
}
