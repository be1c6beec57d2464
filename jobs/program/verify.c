/* Checks answers against a textbook breadth-first search, which shares no code with the trees, the
 * covers or the bidirectional search. */
#include "engine/base/machine.h"
#include "engine/graph/timeline.h"
#include "engine/io/graph_file.h"
#include "engine/io/ops_file.h"
#include "jobs/program/commands.h"
#include "jobs/program/output.h"

#include <inttypes.h>
#include <stdio.h>

enum { BATCH_CHECKS = 1 << 12, BATCH_UPDATES = 1 << 16, WRONG_SHOWN = 5 };

typedef struct {
  Time time;
  Node x, y;
  int64_t answer, distance;
  uint64_t answer_line, ops_line;
} Check;

typedef struct {
  Levels level;
  Nodes queue;
  char gap[FALSE_SHARING_GAP];
} Searcher;

typedef struct {
  dyndist_options options;
  Names names;
  Timeline timeline;
  Time checked_to;
  OpsFile ops;
  Lines *answers;
  Fields fields;
  Words last_path_line; /* per node, to find one that a path visits twice */
  uint64_t sample, total, queries, wrong, checked, unreachable;
  VECTOR(Check) checks;
  Searcher *searchers;
  Words by_permille; /* how many answers exceed their distance by so many thousandths, rounded up */
  double stretch_sum, stretch_max;
} Verifier;

static void search(void *context, size_t index, uint32_t thread) {
  Verifier *v = context;
  Check *check = &v->checks.at[index];
  check->distance = DYNDIST_NO_PATH;
  if (check->x == NO_NODE || check->y == NO_NODE) return;
  const Graph *graph = timeline_seek(&v->timeline, thread, check->time);
  Searcher *s = &v->searchers[thread];
  EXTEND(s->level, graph->node_count, 0xff);
  s->level.at[check->x] = 0;
  PUSH(s->queue, check->x);
  for (size_t next = 0; next < s->queue.count && s->level.at[check->y] == NO_LEVEL; next++) {
    const Node node = s->queue.at[next], *heads = graph_neighbours(graph, node);
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      if (s->level.at[heads[slot]] != NO_LEVEL) continue;
      s->level.at[heads[slot]] = s->level.at[node] + 1;
      PUSH(s->queue, heads[slot]);
    }
  }
  if (s->level.at[check->y] != NO_LEVEL) check->distance = s->level.at[check->y];
  while (s->queue.count) s->level.at[s->queue.at[--s->queue.count]] = NO_LEVEL;
}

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

static void judge(Verifier *v, const Check *check) {
  v->checked++;
  if (!is_allowed(&v->options, check->distance, check->answer)) {
    char cause[128];
    snprintf(cause, sizeof cause, "wrong answer %" PRId64 "; the distance is %" PRId64,
             check->answer, check->distance);
    report_wrong(v, check->answer_line, check->ops_line, cause);
  } else if (check->distance < 0) {
    v->unreachable++;
  } else {
    const int64_t distance = MAX(check->distance, 1), excess = check->answer - check->distance;
    const size_t permille = (size_t)((1000 * excess + distance - 1) / distance);
    EXTEND(v->by_permille, permille + 1, 0);
    v->by_permille.at[permille]++;
    const double stretch = 1 + (double)excess / (double)distance;
    v->stretch_sum += stretch;
    v->stretch_max = MAX(v->stretch_max, stretch);
  }
}

static void run_checks(Verifier *v) {
  timeline_parallel_for(&v->timeline, v->checked_to, v->timeline.threads, v->checks.count, search,
                        v);
  for (size_t i = 0; i < v->checks.count; i++) judge(v, &v->checks.at[i]);
  v->checks.count = 0;
  v->checked_to = timeline_now(&v->timeline);
  timeline_forget(&v->timeline, v->checked_to);
}

/* What is wrong with the path in `fields`, or null. */
static const char *path_fault(Verifier *v, const Check *check) {
  if (v->fields.all.count - 1 != (uint64_t)check->answer + 1)
    return "the path's length and nodes disagree";
  EXTEND(v->last_path_line, names_count(&v->names), 0);
  Node previous = NO_NODE;
  for (size_t i = 1; i < v->fields.all.count; i++) {
    const Node node =
        names_find(&v->names, names_parse(&v->names, fields_text(&v->fields, i), false));
    if (node == NO_NODE) return "the path has an unknown node";
    if (i == 1 && node != check->x) return "the path starts at the wrong node";
    if (i > 1 && !timeline_has(&v->timeline, previous, node))
      return "the path uses an edge that is not in the graph";
    if (v->last_path_line.at[node] == check->answer_line) return "the path visits a node twice";
    v->last_path_line.at[node] = check->answer_line;
    previous = node;
  }
  return check->answer < 0 || previous == check->y ? NULL : "the path ends at the wrong node";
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

/* Returns false if the answers have run out. */
static bool take_query(Verifier *v, Node x, Node y, bool wants_path) {
  Text line;
  if (!next_answer(v->answers, &line)) {
    report_wrong(v, v->answers->at.number + 1, v->ops.lines->at.number, "the answers end too soon");
    return false;
  }
  if (!fields_split(&v->fields, line, BLANKS) || !v->fields.all.count)
    lines_fail(v->answers, "expected an answer");
  const Text first = v->fields.all.at[0].text;
  Check check = {timeline_now(&v->timeline), x, y, DYNDIST_NO_PATH, 0, v->answers->at.number,
                 v->ops.lines->at.number};
  if (!text_is(first, "-1")) {
    const uint64_t answer = lines_number(v->answers, first, "an answer");
    check.answer = (int64_t)MIN(answer, INT64_MAX / 2);
  }
  const char *fault = wants_path                ? path_fault(v, &check)
                      : v->fields.all.count > 1 ? "a distance was asked, not a path"
                                                : NULL;
  if (fault)
    report_wrong(v, check.answer_line, check.ops_line, fault);
  else if (is_sampled(v, v->queries))
    PUSH(v->checks, check);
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

static void update(Verifier *v, char kind, Node u, Node w) {
  if (u == NO_NODE || w == NO_NODE) return;
  timeline_grow(&v->timeline, names_count(&v->names));
  const Graph *graph = timeline_present(&v->timeline);
  while (kind == 'X' && graph_degree(graph, u))
    timeline_put(&v->timeline, u, *graph_neighbours(graph, u), false);
  timeline_put(&v->timeline, u, w, kind == 'A');
}

static void follow_stream(Verifier *v) {
  for (Operation op; ops_next(&v->ops, &op);) {
    if (op.kind == 'F') continue;
    const Node x = node_named(v, op.u, op.kind), y = node_named(v, op.v, op.kind);
    if (op.kind != 'Q' && op.kind != 'P')
      update(v, op.kind, x, y);
    else if (!take_query(v, x, y, op.kind == 'P'))
      return;
    if (v->checks.count == BATCH_CHECKS ||
        timeline_now(&v->timeline) - v->checked_to >= BATCH_UPDATES)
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
  const GraphFile file = graph_file_read(paths[0], &reading);
  const uint32_t threads = v.options.threads ? v.options.threads : machine_default_threads(1);
  v.names = file.names;
  v.timeline = timeline_create(file.graph, threads);
  v.searchers = NEW(Searcher, threads);
  v.ops = (OpsFile){
      .lines = lines_open(paths[1]), .namer = namer_of(&v.names), .lenient = v.options.lenient};
  v.total = v.sample ? count_answers(paths[2]) : 0;
  v.answers = lines_open(paths[2]);
  follow_stream(&v);
  run_checks(&v);
  print_report(&v);
  return v.wrong ? EXIT_WRONG_ANSWER : 0;
}
