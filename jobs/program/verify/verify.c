/* "dyndist verify": follows the stream, and judges each answer by a witness. */
#include "engine/base/machine.h"
#include "engine/io/graph_file.h"
#include "engine/io/ops_file.h"
#include "engine/io/weight_text.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"
#include "jobs/program/verify/witness.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

enum { BATCH_CHECKS = 1 << 12, BATCH_UPDATES = 1 << 16, WRONG_SHOWN = 5 };

typedef struct {
  int64_t answer;
  uint64_t answer_line, ops_line;
} Check;

typedef struct {
  dyndist_options options;
  Names names;
  Witness *witness;
  OpsFile ops;
  Lines *answers;
  Fields fields;
  Words last_path_line; /* per node, to find one that a path visits twice */
  uint64_t sample, total, queries, wrong, checked, unreachable;
  VECTOR(Question) questions;
  VECTOR(Check) checks; /* beside them */
  Words by_permille; /* how many answers exceed their distance by so many thousandths, rounded up */
  double stretch_sum, stretch_max;
} Verifier;

static bool is_allowed(const dyndist_options *options, int64_t distance, int64_t answer) {
  if (distance <= 0 || answer <= distance || options->algorithm == DYNDIST_EXACT)
    return answer == distance;
  const int64_t free_excess = options->algorithm == DYNDIST_EMULATOR      ? 2
                              : options->algorithm == DYNDIST_EMULATOR_2X ? distance
                                                                          : 0;
  return (double)(answer - distance - free_excess) / (double)distance <= options->epsilon;
}

static void report_wrong(Verifier *v, uint64_t answer_line, uint64_t ops_line, const char *cause) {
  if (v->wrong++ < WRONG_SHOWN)
    fprintf(stderr, "dyndist: %s:%" PRIu64 ": %s (the query is at %s:%" PRIu64 ")\n",
            v->answers->path, answer_line, cause, v->ops.lines->path, ops_line);
}

static ShownDecimal shown(const Verifier *v, int64_t distance) {
  return distance < 0 ? (ShownDecimal){"-1"} : decimal_shown((uint64_t)distance, v->ops.decimals);
}

static size_t permille_of(int64_t excess, int64_t distance) {
  if (excess < INT64_MAX / 2000) return (size_t)((1000 * excess + distance - 1) / distance);
  return (size_t)ceil(1000 * ((double)excess / (double)distance));
}

static void judge(Verifier *v, const Check *check, Weight found) {
  const int64_t distance = found == NO_WEIGHT ? DYNDIST_NO_PATH : (int64_t)found;
  v->checked++;
  if (!is_allowed(&v->options, distance, check->answer)) {
    char cause[128];
    snprintf(cause, sizeof cause, "wrong answer %s; the distance is %s",
             shown(v, check->answer).text, shown(v, distance).text);
    report_wrong(v, check->answer_line, check->ops_line, cause);
  } else if (distance < 0) {
    v->unreachable++;
  } else {
    const int64_t excess = check->answer - distance;
    const size_t permille = permille_of(excess, MAX(distance, 1));
    EXTEND(v->by_permille, permille + 1, 0);
    v->by_permille.at[permille]++;
    const double stretch = 1 + (double)excess / (double)MAX(distance, 1);
    v->stretch_sum += stretch;
    v->stretch_max = MAX(v->stretch_max, stretch);
  }
}

static void run_checks(Verifier *v) {
  v->witness->answer(v->witness, v->questions.at, v->questions.count);
  for (size_t i = 0; i < v->checks.count; i++)
    judge(v, &v->checks.at[i], v->questions.at[i].distance);
  v->checks.count = v->questions.count = 0;
}

/* What is wrong with the path in `fields`, or null. */
static const char *path_fault(Verifier *v, const Check *check, Edge ends) {
  const char *const disagreement = "the path's length and nodes disagree";
  const size_t nodes = v->fields.all.count - 1;
  if (v->ops.weighted ? !nodes != (check->answer < 0) : nodes != (uint64_t)check->answer + 1)
    return disagreement;
  if (!nodes) return NULL;
  EXTEND(v->last_path_line, names_count(&v->names), 0);
  Node previous = NO_NODE;
  Weight length = 0;
  for (size_t i = 1; i <= nodes; i++) {
    const Node node =
        names_find(&v->names, names_parse(&v->names, fields_text(&v->fields, i), false));
    if (node == NO_NODE) return "the path has an unknown node";
    if (i == 1 && node != ends.u) return "the path starts at the wrong node";
    const Weight step = i > 1 ? v->witness->weight(v->witness, (Edge){previous, node}) : 0;
    if (step == NO_WEIGHT) return "the path uses an edge that is not in the graph";
    if (v->last_path_line.at[node] == check->answer_line) return "the path visits a node twice";
    v->last_path_line.at[node] = check->answer_line;
    length += step;
    previous = node;
  }
  if (previous != ends.v) return "the path ends at the wrong node";
  return length == (Weight)check->answer ? NULL : disagreement;
}

/* Returns false if the answer is finer than the graph's unit. */
static bool read_answer(const Verifier *v, Text text, int64_t *answer) {
  *answer = DYNDIST_NO_PATH;
  if (text_is(text, "-1")) return true;
  const ParsedDecimal parsed = decimal_parse(text);
  const bool is_decimal = v->ops.weighted && !parsed.fault && !text_find(text, ",");
  const uint64_t units = is_decimal ? decimal_units(parsed.value, v->ops.decimals)
                                    : lines_number(v->answers, text, "an answer");
  *answer = (int64_t)MIN(units, INT64_MAX);
  return !is_decimal || decimal_fits(parsed.value, v->ops.decimals);
}

static bool next_answer(Lines *answers, Text *line) {
  while (lines_next(answers, line))
    if (!text_is_empty(text_trim(*line))) return true;
  return false;
}

/* An even spread of `sample` among `total`. */
static bool is_sampled(const Verifier *v, uint64_t index) {
  return v->sample >= v->total ||
         (uint64_t)((double)(index + 1) * (double)v->sample / (double)v->total) >
             (uint64_t)((double)index * (double)v->sample / (double)v->total);
}

static void ask_witness(Verifier *v, Check check, Edge ends) {
  PUSH(v->checks, check);
  PUSH(v->questions, (Question){.changes = v->witness->changes, .x = ends.u, .y = ends.v});
}

/* Returns false if the answers have run out. */
static bool take_query(Verifier *v, Node x, Node y, bool wants_path) {
  Text line;
  if (!next_answer(v->answers, &line)) {
    report_wrong(v, v->answers->at.number + 1, v->ops.lines->at.number, "the answers end too soon");
    return false;
  }
  if (!fields_split(&v->fields, line, BLANKS) || !v->fields.all.count)
    lines_fail(v->answers, "expected an answer");
  Check check = {.answer_line = v->answers->at.number, .ops_line = v->ops.lines->at.number};
  const char *fault = NULL;
  if (!read_answer(v, v->fields.all.at[0].text, &check.answer))
    fault = "the answer has more decimal places than the weights; give the run's own --decimals";
  else if (wants_path)
    fault = path_fault(v, &check, (Edge){x, y});
  else if (v->fields.all.count > 1)
    fault = "a distance was asked, not a path";
  if (fault)
    report_wrong(v, check.answer_line, check.ops_line, fault);
  else if (is_sampled(v, v->queries))
    ask_witness(v, check, (Edge){x, y});
  v->queries++;
  return true;
}

static Node node_named(Verifier *v, Name name, char kind) {
  const Node node = kind == 'A' ? names_add(&v->names, name) : names_find(&v->names, name);
  if (node != NO_NODE || v->options.lenient) return node;
  char message[MESSAGE_SIZE / 2];
  names_describe_unknown(&v->names, name, message, sizeof message);
  lines_fail(v->ops.lines, "%s", message);
}

/* What the edge weighs after an insertion, which on an edge that is there adds a parallel one. */
static Weight weight_inserted(Verifier *v, Edge edge, Weight given) {
  Witness *witness = v->witness;
  if (!v->ops.weighted || edge.u == edge.v) return 1;
  const Weight weight = given == NO_WEIGHT ? witness->last_weight(witness, edge)
                                           : MIN(given, witness->weight(witness, edge));
  if (weight == NO_WEIGHT)
    lines_fail(v->ops.lines, "the edge never had a weight to be put back with; write A u v w");
  return weight;
}

static void update(Verifier *v, const Operation *op, Edge edge) {
  Witness *witness = v->witness;
  if (edge.u == NO_NODE || edge.v == NO_NODE) return;
  witness->grow(witness, names_count(&v->names));
  if (op->kind == 'X')
    witness->isolate(witness, edge.u);
  else if (op->kind == 'A')
    witness->set(witness, edge, weight_inserted(v, edge, op->weight));
  else if (witness->weight(witness, edge) != NO_WEIGHT)
    witness->set(witness, edge, op->kind == 'W' ? op->weight : NO_WEIGHT);
  if (witness->total > MAX_TOTAL_WEIGHT)
    lines_fail(v->ops.lines, "the weights now add up " PAST_TOTAL_WEIGHT);
}

static void follow_stream(Verifier *v) {
  for (Operation op; ops_next(&v->ops, &op);) {
    if (op.kind == 'F') continue;
    const Node x = node_named(v, op.u, op.kind), y = node_named(v, op.v, op.kind);
    if (op.kind != 'Q' && op.kind != 'P')
      update(v, &op, (Edge){x, y});
    else if (!take_query(v, x, y, op.kind == 'P'))
      return;
    if (v->checks.count == BATCH_CHECKS || v->witness->changes >= BATCH_UPDATES) run_checks(v);
  }
  Text line;
  if (next_answer(v->answers, &line) && v->wrong++ < WRONG_SHOWN)
    fprintf(stderr, "dyndist: %s:%" PRIu64 ": there are more answers than queries\n",
            v->answers->path, v->answers->at.number);
}

static uint64_t count_answers(const char *path) {
  Lines *lines = lines_open(path);
  if (!lines->source->is_regular || strcmp(path, "-") == 0)
    fail(STATUS_INVALID, "--sample reads ANSWERS twice, so give a file's path, not a pipe");
  uint64_t count = 0;
  for (Text line; next_answer(lines, &line);) count++;
  lines_close(lines);
  return count;
}

static void print_report(const Verifier *v) {
  static const uint64_t percentiles[] = {50, 90, 99};
  Output *output = output_open(NULL);
  output_printf(output,
                "queries %" PRIu64 "\nchecked %" PRIu64 "\nwrong %" PRIu64 "\nunreachable %" PRIu64
                "\n",
                v->queries, v->checked, v->wrong, v->unreachable);
  uint64_t finite = 0, below = 0;
  for (size_t i = 0; i < v->by_permille.count; i++) finite += v->by_permille.at[i];
  if (finite) {
    output_printf(output, "exact %" PRIu64 "\nstretch_mean %.4f\n", v->by_permille.at[0],
                  v->stretch_sum / (double)finite);
    for (size_t i = 0, permille = 0; i < LENGTH(percentiles); i++) {
      while (100 * (below + v->by_permille.at[permille]) < percentiles[i] * finite)
        below += v->by_permille.at[permille++];
      output_printf(output, "stretch_p%" PRIu64 " %.3f\n", percentiles[i],
                    1 + (double)permille / 1000);
    }
    output_printf(output, "stretch_max %.4f\n", v->stretch_max);
  }
  output_close(output);
}

int command_verify(Arguments arguments, Job *job) {
  (void)job;
  bool quiet = false;
  Verifier v = {.options = DYNDIST_OPTIONS_INIT};
  ReadOptions reading = default_reading(&quiet);
  const Option options[] = {{"--algorithm", VALUE_ALGORITHM, &v.options.algorithm},
                            {"--epsilon", VALUE_EPSILON, &v.options.epsilon},
                            {"--sample", VALUE_POSITIVE, &v.sample},
                            {"--threads", VALUE_THREADS, &v.options.threads},
                            {"--lenient", VALUE_FLAG, &v.options.lenient},
                            READING_OPTIONS(reading),
                            {"--quiet", VALUE_FLAG, &quiet},
                            {0}};
  const char *paths[3];
  arguments_parse(arguments, options, "GRAPH OPS ANSWERS", paths);
  const NamedFile inputs[] = {{"GRAPH", paths[0]}, {"OPS", paths[1]}, {"ANSWERS", paths[2]}};
  require_distinct_files(inputs, LENGTH(inputs), NULL, 0);
  const dyndist_algorithm algorithm = v.options.algorithm;
  if ((read_options_want_weights(&reading) || reading.directed) && algorithm != DYNDIST_AUTO &&
      algorithm != DYNDIST_EXACT)
    fail(STATUS_INVALID, "%s takes no weights or directions; such a run is by auto or exact",
         algorithm_names[algorithm]);
  const GraphFile file = graph_file_read(paths[0], &reading);
  const uint32_t threads = v.options.threads ? v.options.threads : machine_default_threads(1);
  v.names = file.names;
  v.witness = (file.graph.weighted ? witness_by_dijkstra : witness_by_hops)(file.graph, threads);
  v.ops = (OpsFile){.lines = lines_open(paths[1]),
                    .namer = namer_of(&v.names),
                    .lenient = v.options.lenient,
                    .weighted = read_options_want_weights(&reading),
                    .decimals = file.decimals,
                    .listener = listener_of(&reading)};
  v.total = v.sample ? count_answers(paths[2]) : 0;
  v.answers = lines_open(paths[2]);
  follow_stream(&v);
  run_checks(&v);
  print_report(&v);
  return v.wrong ? EXIT_WRONG_ANSWER : 0;
}
