/* DIMACS ("p sp" with "a u v w"; "p edge" or "p col" with "e u v") and PACE ("p tw" with "u v"). */
#include "engine/io/formats/readers.h"
#include "engine/io/pairs.h"

static bool is_comment(Text line) {
  return line_is_skipped(line) || *line.at == 'c' || *line.at == 'C';
}

/* An arc of "p min" has a lower bound and a capacity before its cost. One of "p max" has only a
 * capacity. Returns how many numbers come before the weight. */
static size_t follow_flow_problem(Reading *reading, Text problem) {
  const bool has_costs = text_is(problem, "min");
  if ((!has_costs && !text_is(problem, "max")) || reading->options->reads_as_0_2) return 0;
  reading->directions = DECLARES_DIRECTIONS;
  if (!has_costs && reading->wants_weights)
    reading_refuse_weightless(reading, reading->lines->at.number,
                              "the arcs of \"p max\" have capacities, not lengths");
  return has_costs ? 2 : 0;
}

/* Returns the number of edges. */
static uint64_t read_problem_line(Reading *reading, size_t *before_weight) {
  Lines *lines = reading->lines;
  for (Text line; lines_next(lines, &line);) {
    line = text_trim(line);
    if (text_is(line, "c directed")) reading->directions = DECLARES_DIRECTIONS;
    if (is_comment(line)) continue;
    if (!text_is(text_next_word(&line), "p")) break;
    const Text problem = text_next_word(&line);
    const uint64_t nodes = lines_number(lines, text_next_word(&line), "the number of nodes");
    const uint64_t edges = lines_number(lines, text_next_word(&line), "the number of edges");
    if (text_is(problem, "cnf") || text_is(problem, "hs"))
      lines_fail(lines, "\"p %.*s\" is not a graph", TEXT_ARGS(problem));
    reading_declare(reading, nodes, edges);
    *before_weight = follow_flow_problem(reading, problem);
    reading->format = text_is(problem, "tw") ? FORMAT_PACE : FORMAT_DIMACS;
    return edges;
  }
  lines_fail(lines, "expected a problem line, such as \"p edge NODES EDGES\"");
}

static void check_edge_count(const Reading *reading, uint64_t declared) {
  const uint64_t listed = reading->file.entries;
  if (listed == declared) return;
  if (2 * listed == declared)
    reading_note(reading,
                 "the header's %" PRIu64 " edges count both directions of the %" PRIu64 " listed",
                 declared, listed);
  else if (listed > declared)
    reading_note(reading, "the header declares %" PRIu64 " edges; all %" PRIu64 " listed are read",
                 declared, listed);
  else
    lines_fail(reading->lines,
               "the file ends after %" PRIu64 " of its %" PRIu64 " edges; is it truncated?", listed,
               declared);
}

typedef struct {
  Reading *reading;
  size_t before_weight; /* the numbers between an edge's ends and its weight */
  size_t after_arc;     /* the edges up to the last "a" line; all others go both ways */
  Pairs pairs;          /* has the form of the last edge's line */
} Dimacs;

static void add_edge(Dimacs *d, Node u, Node v) {
  Reading *reading = d->reading;
  if (d->pairs.letter == 'a') {
    if (d->after_arc < reading->edges.count)
      reading_join_both_ways(reading, d->after_arc, reading->edges.count);
    d->after_arc = reading->edges.count + 1;
  }
  reading_add_edge(reading, u, v);
}

/* Takes the lines that are plain and like the last. */
static void take_runs(Dimacs *d) {
  Reading *reading = d->reading;
  Pairs *pairs = &d->pairs;
  if (reading->wants_weights && (d->before_weight || !pairs->has_weights)) return;
  uint64_t line = reading->lines->at.number;
  const size_t parts = pairs_take(pairs, reading->lines, ' ', 1, reading->declared_nodes);
  for (size_t part = 0; part < parts; part++)
    for (size_t i = 0; i < pairs->parts[part].count; i++) {
      add_edge(d, pairs->parts[part].at[i].u - 1, pairs->parts[part].at[i].v - 1);
      if (reading->wants_weights) reading_weigh_whole(reading, ++line, pairs->weights[part].at[i]);
    }
}

/* A node's weight or place, or how the graph was generated. */
static void skip_line(Reading *reading, Text kind) {
  if (text_is(kind, "n") || text_is(kind, "v"))
    reading->has_node_weights = true;
  else if (!text_is(kind, "d") && !text_is(kind, "x"))
    lines_fail(reading->lines, "expected an edge, found a line that begins \"%.*s\"",
               TEXT_ARGS(kind));
}

static void read_weight(Reading *reading, Text rest, size_t before_weight) {
  while (before_weight--) text_next_word(&rest);
  const Text weight = text_next_word(&rest);
  if (text_is_empty(weight) && reading->edges.count == 1)
    reading_refuse_weightless(reading, reading->lines->at.number,
                              "the line ends before its weight");
  reading_weigh(reading, weight);
}

static void read_line(Dimacs *d, Text line) {
  Reading *reading = d->reading;
  if (text_is_empty(line) || (!is_digit(*line.at) && is_comment(line))) return;
  const Text kind = is_digit(*line.at) ? text_of("") : text_next_word(&line);
  if (!text_is_empty(kind) && !text_is(kind, "a") && !text_is(kind, "e")) {
    skip_line(reading, kind);
    return;
  }
  d->pairs.letter = (char)(text_is_empty(kind) ? '\0' : text_is(kind, "a") ? 'a' : 'e');
  const Node u = reading_node(reading, text_next_word(&line));
  add_edge(d, u, reading_node(reading, text_next_word(&line)));
  reading->has_weights |= d->pairs.has_weights = !text_is_empty(line);
  if (reading->wants_weights) read_weight(reading, line, d->before_weight);
}

void read_dimacs(Reading *reading) {
  Dimacs d = {reading, .pairs.threads = reading->options->threads};
  const uint64_t declared = read_problem_line(reading, &d.before_weight);
  for (Text line; lines_next(reading->lines, &line); take_runs(&d)) read_line(&d, text_trim(line));
  if (d.after_arc) reading_see_directions(reading, LISTS_ARCS);
  reading_join_both_ways(reading, d.after_arc, reading->edges.count);
  pairs_release(&d.pairs);
  check_edge_count(reading, declared);
}
