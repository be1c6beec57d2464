/* "dyndist matrix": the distances between two lists of nodes, as CSV. */
#include "engine/io/node_file.h"
#include "jobs/program/claim.h"
#include "jobs/program/run/stats.h"

#include <inttypes.h>
#include <stdio.h>

enum { FLUSHED_BYTES = 1 << 17, COPIED_BYTES = 16 };

/* Each node's field, with the comma after it. Fields are copied in whole steps, so spare bytes
 * follow. */
typedef struct {
  Bytes text;
  Words starts;
} Column;

typedef struct {
  Run run;
  const char *from_path, *to_path, *within;
  Column from, to;
  uint32_t decimals;
  uint64_t rows, pairs;
  Heap *heap;
  const dyndist_entry *entries; /* of the row in hand */
  size_t entry_count;
  Failure failure;
} MatrixRun;

static void parse_arguments(MatrixRun *m, Arguments arguments) {
  Run *run = &m->run;
  dyndist_options *o = &run->options;
  const char *paths[2] = {0};
  const Option options[] = {
      {"--from", VALUE_TEXT, &m->from_path},  {"--to", VALUE_TEXT, &m->to_path},
      {"--within", VALUE_TEXT, &m->within},   {"--threads", VALUE_THREADS, &o->threads},
      {"--memory", VALUE_SIZE, &o->memory},   READING_OPTIONS(*o),
      {"--lenient", VALUE_FLAG, &o->lenient}, {"--portable", VALUE_FLAG, &o->portable},
      {"-o", VALUE_TEXT, &run->output_path},  {"--stats", VALUE_TEXT, &run->stats_path},
      {"--quiet", VALUE_FLAG, &run->quiet},   {0}};
  arguments_parse(arguments, options, "GRAPH [OPS]", paths);
  run->graph_path = paths[0];
  run->ops_path = paths[1];
  if (!m->from_path) fail(STATUS_INVALID, "matrix needs --from FILE, which lists one node a line");
  const ParsedDecimal within = decimal_parse(text_of(m->within ? m->within : "0"));
  if (within.fault || within.mark == MARK_COMMA)
    fail(STATUS_INVALID, "--within takes a distance such as 12 or 0.5, not \"%s\"", m->within);
  const NamedFile inputs[] = {{"GRAPH", run->graph_path},
                              {"OPS", run->ops_path},
                              {"--from", m->from_path},
                              {"--to", m->to_path},
                              {"--zones", zones_path(o->zones)}};
  const NamedFile outputs[] = {{"the output", run->output_path}, {"--stats", run->stats_path}};
  require_distinct_files(inputs, LENGTH(inputs), outputs, LENGTH(outputs));
  for (size_t i = 1; i < LENGTH(inputs); i++) require_readable(inputs[i].path);
}

/* Rounded down, since distances are whole units. */
static dyndist_weight units_within(const MatrixRun *m) {
  if (!m->within) return DYNDIST_ANY_DISTANCE;
  Decimal limit = decimal_parse(text_of(m->within)).value;
  for (; decimal_places(limit) > m->decimals; limit.exponent++) limit.digits /= 10;
  limit.tail = TAIL_NONE;
  return MIN(decimal_units(limit, m->decimals), DYNDIST_MAX_TOTAL_WEIGHT);
}

/* A spreadsheet takes a cell that begins with one of these for a formula, and an apostrophe before
 * it for the mark of a text. */
static void append_cell(Bytes *text, const char *label) {
  const bool is_guarded = strchr("=+-@\t\r'", *label),
             is_quoted = label[strcspn(label, ",;\"\t\r\n")];
  if (is_quoted) PUSH(*text, '"');
  if (is_guarded) PUSH(*text, '\'');
  for (const char *c = label; *c; c++) {
    if (*c == '"') PUSH(*text, '"');
    PUSH(*text, *c);
  }
  if (is_quoted) PUSH(*text, '"');
}

static Column column_of(const dyndist_oracle *oracle, const Words *nodes) {
  Column column = {0};
  for (size_t i = 0; i < nodes->count; i++) {
    PUSH(column.starts, column.text.count);
    if (nodes->at[i] < LABEL_BIT)
      append_number(&column.text, nodes->at[i]);
    else
      append_cell(&column.text, dyndist_node_label(oracle, nodes->at[i]));
    PUSH(column.text, ',');
  }
  PUSH(column.starts, column.text.count);
  EXTEND(column.text, column.starts.at[nodes->count] + COPIED_BYTES, 0);
  return column;
}

static inline size_t field_length(const Column *column, size_t index) {
  return column->starts.at[index + 1] - column->starts.at[index];
}

static inline char *put_field(char *out, const Column *column, size_t index) {
  const char *field = column->text.at + column->starts.at[index];
  const size_t length = field_length(column, index);
  for (size_t at = 0; at < length; at += COPIED_BYTES) memcpy(out + at, field + at, COPIED_BYTES);
  return out + length;
}

static void write_row(void *context) {
  MatrixRun *m = context;
  Bytes *text = &m->run.output->pending;
  const size_t from = m->rows, spare = field_length(&m->from, from) + COPIED_BYTES + DECIMAL_BYTES;
  for (const dyndist_entry *entry = m->entries; entry < m->entries + m->entry_count; entry++) {
    RESERVE(*text, text->count + spare + field_length(&m->to, entry->to));
    text->count =
        (size_t)(put_field(put_field(text->at + text->count, &m->from, from), &m->to, entry->to) -
                 text->at);
    if (entry->distance == DYNDIST_NO_PATH)
      APPEND(*text, "-1", 2);
    else
      append_decimal(text, (uint64_t)entry->distance, m->decimals);
    PUSH(*text, '\n');
    if (text->count >= FLUSHED_BYTES) output_flush(m->run.output);
  }
  m->pairs += m->entry_count;
  const uint64_t all = m->from.starts.count - 1;
  progress_print(m->run.progress, (double)(from + 1) / (double)all, "%zu of %" PRIu64 " sources",
                 from + 1, all);
}

/* A failure must not jump across the library. */
static bool receive(void *context, size_t from, const dyndist_entry *entries, size_t count) {
  MatrixRun *m = context;
  m->rows = from;
  m->entries = entries;
  m->entry_count = count;
  return attempt(m->heap, write_row, m, &m->failure);
}

static void write_matrix(MatrixRun *m, const Words *from, const Words *to) {
  Run *run = &m->run;
  m->from = column_of(run->oracle, from);
  m->to = column_of(run->oracle, to);
  output_printf(run->output, "from,to,distance\n");
  *run->progress = progress_start(0, run->quiet);
  dyndist_error error;
  const dyndist_status status = dyndist_matrix(run->oracle, from->at, from->count, to->at,
                                               to->count, units_within(m), receive, m, &error);
  progress_clear(run->progress);
  if (m->failure.status) fail_again(&m->failure);
  require_success(status, &error);
  output_close(run->output);
}

/* All nodes, if there is no path. */
static Words nodes_in(Run *run, const char *path) {
  if (path)
    return node_file_read(path, namer_of_oracle(run->oracle), run->options.lenient,
                          (Listener){print_note, &run->quiet});
  Words all = {0};
  dyndist_error error;
  RESIZE(all, dyndist_node_count(run->oracle));
  require_success(dyndist_list_nodes(run->oracle, all.at, &error), &error);
  return all;
}

int command_matrix(Arguments arguments, Invocation *job) {
  MatrixRun m = {.heap = current_heap()};
  Run *run = &m.run;
  run_begin(run, job);
  run->options.algorithm = DYNDIST_EXACT;
  parse_arguments(&m, arguments);
  Claims *claims = claim_run_files(NULL, run->output_path, run->stats_path);
  run_open_oracle(run);
  run_apply_updates(run, dyndist_apply_weighted);
  m.decimals = dyndist_decimals(run->oracle);
  const Words from = nodes_in(run, m.from_path), to = nodes_in(run, m.to_path);
  run->output = output_open_intact(run->output_path);
  if (run->stats_path) run->stats = output_open_intact(run->stats_path);
  claims_keep_files(claims);
  output_truncate(run->output, 0);
  write_matrix(&m, &from, &to);
  if (run->stats) stats_write(run);
  run_warn_of_idle_updates(run);
  if (!run->quiet)
    fprintf(stderr,
            "dyndist: wrote %" PRIu64 " exact distances, from %zu nodes to %zu, in %.2f s (%s)\n",
            m.pairs, from.count, to.count, machine_seconds() - run->started, run_measure(run).text);
  return 0;
}
