/* "dyndist verify": follows the stream, and judges each answer by a witness. */
#include "engine/base/machine.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"
#include "jobs/program/verify/model.h"

#include <inttypes.h>
#include <stdio.h>

enum { BATCH_CHECKS = 1 << 12, BATCH_UPDATES = 1 << 16, WRONG_SHOWN = 5 };

typedef struct {
  Length answer; /* NO_LENGTH for no path */
  uint64_t answer_line, ops_line;
} Check;

typedef struct {
  dyndist_options options;
  Names names;
  Model model;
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

/* Each weight may have been rounded by a millionth. */
static bool is_same(const Verifier *v, Length length, Length answer) {
  enum { NEAR_MILLION = 999000 };
  if (MAX(length, answer) == NO_LENGTH || !v->model.may_differ) return answer == length;
  return MAX(length, answer) - MIN(length, answer) <= length / NEAR_MILLION;
}

/* The paper's algorithms count hops. */
static bool is_allowed(const Verifier *v, Length distance, Length answer) {
  const dyndist_algorithm algorithm = v->options.algorithm;
  if (!distance || answer == NO_LENGTH || answer <= distance || algorithm == DYNDIST_EXACT)
    return is_same(v, distance, answer);
  const int64_t hops = (int64_t)(distance / ONE_LENGTH),
                excess = (int64_t)(answer / ONE_LENGTH) - hops;
  const int64_t free_excess = algorithm == DYNDIST_EMULATOR      ? 2
                              : algorithm == DYNDIST_EMULATOR_2X ? hops
                                                                 : 0;
  return (double)(excess - free_excess) / (double)hops <= v->options.epsilon;
}

static void report_wrong(Verifier *v, uint64_t answer_line, uint64_t ops_line, const char *cause) {
  if (v->wrong++ < WRONG_SHOWN)
    fprintf(stderr, "dyndist: %s:%" PRIu64 ": %s (the query is at %s:%" PRIu64 ")\n",
            v->answers->path, answer_line, cause, v->ops.lines->path, ops_line);
}

static ShownDecimal shown(Length length) {
  if (length == NO_LENGTH) return (ShownDecimal){"-1"};
  ShownDecimal text = decimal_shown((uint64_t)(length / ONE_LENGTH), 0);
  const ShownDecimal fraction = decimal_shown((uint64_t)(length % ONE_LENGTH), MAX_DECIMALS);
  const size_t used = strlen(text.text);
  snprintf(text.text + used, sizeof text.text - used, "%.*s", MAX_DECIMALS + 1, fraction.text + 1);
  return text;
}

static void judge(Verifier *v, const Check *check, Length distance) {
  v->checked++;
  if (!is_allowed(v, distance, check->answer)) {
    char cause[160];
    snprintf(cause, sizeof cause, "wrong answer %s; the distance is %s", shown(check->answer).text,
             shown(distance).text);
    report_wrong(v, check->answer_line, check->ops_line, cause);
  } else if (distance == NO_LENGTH) {
    v->unreachable++;
  } else {
    const Length excess = is_same(v, distance, check->answer) ? 0 : check->answer - distance;
    const size_t permille = excess ? (size_t)((1000 * excess + distance - 1) / distance) : 0;
    EXTEND(v->by_permille, permille + 1, 0);
    v->by_permille.at[permille]++;
    const double stretch = excess ? 1 + (double)excess / (double)distance : 1;
    v->stretch_sum += stretch;
    v->stretch_max = MAX(v->stretch_max, stretch);
  }
}

static void run_checks(Verifier *v) {
  v->model.witness->answer(v->model.witness, v->questions.at, v->questions.count);
  for (size_t i = 0; i < v->checks.count; i++)
    judge(v, &v->checks.at[i], v->questions.at[i].distance);
  v->checks.count = v->questions.count = 0;
}

/* What is wrong with the path in `fields`, or null. */
static const char *path_fault(Verifier *v, const Check *check, Edge ends) {
  const char *const disagreement = "the path's length and nodes disagree";
  const size_t nodes = v->fields.all.count - 1;
  if (!nodes != (check->answer == NO_LENGTH) ||
      (nodes && !v->ops.weighted && (nodes - 1) * ONE_LENGTH != check->answer))
    return disagreement;
  if (!nodes) return NULL;
  EXTEND(v->last_path_line, names_count(&v->names), 0);
  Node previous = NO_NODE;
  Length length = 0;
  for (size_t i = 1; i <= nodes; i++) {
    const Node node =
        names_find(&v->names, names_parse(&v->names, fields_text(&v->fields, i), false));
    if (node == NO_NODE) return "the path has an unknown node";
    if (i == 1 && node != ends.u) return "the path starts at the wrong node";
    const Length step = i > 1 ? model_length(&v->model, (Edge){previous, node}) : 0;
    if (step == NO_LENGTH) return "the path uses an edge that is not in the graph";
    if (i > 2 && model_is_zone(&v->model, previous)) return "the path passes through a zone";
    if (v->last_path_line.at[node] == check->answer_line) return "the path visits a node twice";
    v->last_path_line.at[node] = check->answer_line;
    length += step;
    previous = node;
  }
  if (previous != ends.v) return "the path ends at the wrong node";
  return is_same(v, length, check->answer) ? NULL : disagreement;
}

static Length read_answer(const Verifier *v, Text text) {
  if (text_is(text, "-1")) return NO_LENGTH;
  const ParsedDecimal parsed = decimal_parse(text);
  const bool is_decimal = v->ops.weighted && !parsed.fault && !text_find(text, ",");
  return length_of(is_decimal ? parsed.value
                              : (Decimal){.digits = lines_number(v->answers, text, "an answer")});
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
  PUSH(v->questions, (Question){.changes = v->model.witness->changes, .x = ends.u, .y = ends.v});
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
  const Check check = {read_answer(v, v->fields.all.at[0].text), v->answers->at.number,
                       v->ops.lines->at.number};
  const char *fault = NULL;
  if (wants_path)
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

static void require_id(Verifier *v, Name id) {
  if (!v->model.has_ids) lines_fail(v->ops.lines, "the edges have no ids; give the run's --ids");
  if (model_has_id(&v->model, id) || v->options.lenient) return;
  char message[MESSAGE_SIZE / 2];
  names_describe_unknown_id(&v->names, id, message, sizeof message);
  lines_fail(v->ops.lines, "%s", message);
}

static void update(Verifier *v, const Operation *op, Edge ends) {
  if (ends.u == NO_NODE || ends.v == NO_NODE) return;
  model_grow(&v->model, names_count(&v->names));
  const char *fault = model_update(&v->model, op, ends);
  if (fault) lines_fail(v->ops.lines, "%s", fault);
}

static void follow_stream(Verifier *v) {
  for (Operation op; ops_next(&v->ops, &op);) {
    if (op.kind == 'F') continue;
    const bool has_id = op.kind == 'C' || op.kind == 'O';
    if (has_id) require_id(v, op.u);
    const Node x = has_id ? 0 : node_named(v, op.u, op.kind),
               y = has_id ? 0 : node_named(v, op.v, op.kind);
    if (op.kind != 'Q' && op.kind != 'P')
      update(v, &op, (Edge){x, y});
    else if (!take_query(v, x, y, op.kind == 'P'))
      return;
    if (v->checks.count == BATCH_CHECKS || v->model.witness->changes >= BATCH_UPDATES)
      run_checks(v);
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

/* As the user gave them; null or 0 if not. */
typedef struct {
  const char *algorithm, *trees;
  double epsilon;
} Guarantee;

/* An epsilon with no algorithm stands for those of the paper's that have just that bound. */
static void choose_guarantee(Verifier *v, Guarantee given) {
  const Model *model = &v->model;
  const bool is_plain = !model->weighted && !model->directed && !model->is_zone.count;
  const bool is_eager = given.trees && arguments_choice("--trees", given.trees, tree_regimes) == 1;
  dyndist_algorithm algorithm =
      given.algorithm
          ? (dyndist_algorithm)arguments_choice("--algorithm", given.algorithm, algorithm_names)
          : DYNDIST_AUTO;
  if (algorithm == DYNDIST_AUTO)
    algorithm = is_eager || (is_plain && !given.algorithm && given.epsilon > 0)
                    ? DYNDIST_DETERMINISTIC
                    : DYNDIST_EXACT;
  if (!is_plain && algorithm != DYNDIST_EXACT)
    fail(STATUS_INVALID,
         "%s takes no weights, directions or zones; such a run is by auto or exact. Give the run's "
         "own --undirected and --zones",
         algorithm_names[algorithm]);
  v->options.algorithm = algorithm;
  if (given.epsilon > 0) v->options.epsilon = given.epsilon;
}

int command_verify(Arguments arguments, Invocation *job) {
  (void)job;
  bool quiet = false;
  Verifier v = {.options = DYNDIST_OPTIONS_INIT};
  Guarantee guarantee = {0};
  ReadOptions reading = default_reading(&quiet);
  reading.lists_edges = true;
  const Option options[] = {{"--algorithm", VALUE_TEXT, &guarantee.algorithm},
                            {"--trees", VALUE_TEXT, &guarantee.trees},
                            {"--epsilon", VALUE_EPSILON, &guarantee.epsilon},
                            {"--sample", VALUE_POSITIVE, &v.sample},
                            {"--threads", VALUE_THREADS, &v.options.threads},
                            {"--lenient", VALUE_FLAG, &v.options.lenient},
                            READING_OPTIONS(reading),
                            {"--quiet", VALUE_FLAG, &quiet},
                            {0}};
  const char *paths[3];
  arguments_parse(arguments, options, "GRAPH OPS ANSWERS", paths);
  const NamedFile inputs[] = {{"GRAPH", paths[0]},
                              {"OPS", paths[1]},
                              {"ANSWERS", paths[2]},
                              {"--zones", zones_path(reading.zones)}};
  require_distinct_files(inputs, LENGTH(inputs), NULL, 0);
  GraphFile file = graph_file_read(paths[0], &reading);
  const uint32_t threads = v.options.threads ? v.options.threads : machine_default_threads(1);
  model_open(&v.model, &file, &reading, threads);
  choose_guarantee(&v, guarantee);
  v.names = file.names;
  v.ops = (OpsFile){.lines = lines_open(paths[1]),
                    .namer = namer_of(&v.names),
                    .lenient = v.options.lenient,
                    .weighted = v.model.weighted,
                    .weight_name = reading.weight};
  v.total = v.sample ? count_answers(paths[2]) : 0;
  v.answers = lines_open(paths[2]);
  follow_stream(&v);
  run_checks(&v);
  print_report(&v);
  return v.wrong ? EXIT_WRONG_ANSWER : 0;
}
