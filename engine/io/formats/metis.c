/* METIS: a header "n m [fmt [ncon]]", then line i lists the neighbours of node i. */
#include "engine/io/formats/assembly.h"
#include "engine/io/formats/readers.h"

typedef struct {
  Reading *reading;
  uint64_t edges;
  uint64_t leading_values; /* a node's size and weights, before its neighbours */
  bool has_edge_weights;
  Node rows;
  uint64_t first_width;
  bool is_ragged;
} Metis;

static void read_header(Metis *metis) {
  Lines *lines = metis->reading->lines;
  Text line;
  do
    if (!lines_next(lines, &line)) lines_fail(lines, "the file ends before the METIS header");
  while (line_is_skipped(text_trim(line)));
  const uint64_t nodes = lines_number(lines, text_next_word(&line), "the number of nodes");
  metis->edges = lines_number(lines, text_next_word(&line), "the number of edges");
  const Text code_word = text_next_word(&line), count_word = text_next_word(&line);
  const uint64_t code =
      text_is_empty(code_word) ? 0 : lines_number(lines, code_word, "a format code");
  const uint64_t count =
      text_is_empty(count_word) ? 1 : lines_number(lines, count_word, "a count of weights");
  if (code > 111 || code / 10 % 10 > 1 || code % 10 > 1 || count > UINT32_MAX ||
      !text_is_empty(text_trim(line)))
    lines_fail(lines,
               "a METIS header is \"nodes edges [code [weights]]\", with a code of up to three "
               "0s and 1s; for an edge list give --format edges");
  metis->leading_values = code / 100 + code / 10 % 10 * MAX(count, 1);
  metis->has_edge_weights = code % 10;
  metis->reading->has_weights = metis->has_edge_weights;
  metis->reading->has_node_weights = metis->leading_values;
  if (metis->reading->wants_weights && !metis->has_edge_weights)
    reading_refuse_weightless(metis->reading, lines->at.number,
                              code ? "this METIS header announces values of nodes only"
                                   : "this METIS header announces none; for an edge list give "
                                     "--format edges");
  reading_declare(metis->reading, nodes, metis->edges);
}

static void skip_weight(const Lines *lines, Text *line) {
  const Text word = text_next_word(line);
  if (!text_looks_numeric(word)) lines_number(lines, word, "a weight");
}

static void read_row(Metis *metis, Text line) {
  Reading *reading = metis->reading;
  const Node node = metis->rows++;
  const uint64_t before = reading->file.entries;
  for (uint64_t i = 0; i < metis->leading_values && (i || !text_is_empty(line)); i++)
    skip_weight(reading->lines, &line);
  for (Text word; !text_is_empty(word = text_next_word(&line));) {
    reading_add_edge(reading, node, reading_node(reading, word));
    if (!metis->has_edge_weights) continue;
    if (reading->wants_weights)
      reading_weigh(reading, text_next_word(&line));
    else
      skip_weight(reading->lines, &line);
  }
  if (!node) metis->first_width = reading->file.entries - before;
  metis->is_ragged |= reading->file.entries - before != metis->first_width;
}

static void read_rows(void *context) {
  Metis *metis = context;
  Reading *reading = metis->reading;
  read_header(metis);
  for (Text line; lines_next(reading->lines, &line);) {
    line = text_trim(line);
    if (text_starts_with(line, "%")) continue;
    if (metis->rows < reading->declared_nodes)
      read_row(metis, line);
    else if (!text_is_empty(line))
      lines_fail(reading->lines,
                 "there are more lines than the %" PRIu32 " nodes declared; in METIS a blank line "
                 "is a node too. For an edge list give --format edges",
                 reading->declared_nodes);
  }
}

/* Editors drop the blank lines of the last nodes. That is harmless if no edge is missing. */
static void require_all_rows(const Metis *metis) {
  const Reading *reading = metis->reading;
  if (metis->rows < reading->declared_nodes && reading->file.entries != 2 * metis->edges)
    lines_fail(reading->lines,
               "the file ends after %" PRIu32 " of its %" PRIu32
               " METIS nodes; is it truncated? For "
               "an edge list give --format edges",
               metis->rows, reading->declared_nodes);
}

static void check_edge_count(const Metis *metis) {
  const Reading *reading = metis->reading;
  const uint64_t edges = reading_joined_pairs(reading), entries = reading->file.entries;
  const uint64_t declared = metis->edges, loops = reading->file.loops;
  if (declared == edges || declared == edges + loops) {
    if (entries - loops < 2 * edges)
      reading_note(reading, "some edges are listed at one end only; they are read as undirected");
  } else if (declared == 2 * edges || declared == entries) {
    reading_note(reading, "the header's %" PRIu64 " edges count both directions", declared);
  } else if (2 * declared != entries || !metis->is_ragged) {
    lines_fail(reading->lines,
               "the METIS header declares %" PRIu64 " edges, but the lines hold %" PRIu64
               "; is the file damaged? For an edge list give --format edges",
               declared, edges);
  }
}

void read_metis(Reading *reading) {
  Metis metis = {.reading = reading};
  read_rows(&metis);
  require_all_rows(&metis);
  reading_join_both_ways(reading, 0, reading->edges.count);
  reading_build_graph(reading);
  check_edge_count(&metis);
}

/* Lines of one width may be an edge list under an "n m" line, so those must match exactly. */
static bool is_consistent(const Metis *metis) {
  Reading *reading = metis->reading;
  if (metis->is_ragged && metis->rows > 2 && metis->edges >= reading->file.entries / 2)
    require_all_rows(metis);
  if (!metis->rows || metis->rows + 1 < reading->declared_nodes || reading->file.loops)
    return false;
  reading_build_graph(reading);
  const uint64_t edges = reading->file.graph.edge_count;
  if (metis->is_ragged) return metis->edges == edges || metis->edges == 2 * edges;
  return metis->rows == reading->declared_nodes && metis->edges == edges &&
         reading->file.entries == 2 * edges;
}

/* The trial takes no weights or directions, since a bad weight is no sign of another format. */
bool try_metis(Reading *reading) {
  ReadOptions plain = *reading->options;
  plain.directed = false;
  Reading trial = *reading;
  trial.options = &plain;
  trial.wants_weights = false;
  Metis metis = {.reading = &trial};
  Failure failure;
  const bool parsed = attempt(current_heap(), read_rows, &metis, &failure);
  const Failure *input = &reading->lines->source->failure;
  if (!parsed && (input->status || (failure.status == STATUS_RESOURCES && trial.declared_nodes)))
    fail_again(&failure);
  const bool is_metis = parsed && is_consistent(&metis);
  trial.options = reading->options;
  if (is_metis && (reading->wants_weights || reading->options->directed)) {
    reading_drop_trial(&trial);
    reading->format = FORMAT_METIS;
    read_metis(reading);
    return true;
  }
  if (is_metis) check_edge_count(&metis);
  return reading_end_trial(reading, &trial, is_metis ? FORMAT_METIS : FORMAT_EDGES);
}
