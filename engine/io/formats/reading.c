#include "engine/io/formats/reading.h"

#include <stdio.h>

Reading reading_open(const char *path, const ReadOptions *options) {
  const bool wants_weights = read_options_want_weights(options);
  if (options->decimals > MAX_DECIMALS)
    fail(STATUS_INVALID, "--decimals takes at most %d", MAX_DECIMALS);
  if (options->decimals > 0 && !wants_weights)
    fail(STATUS_INVALID, "--decimals is for weights; give --weighted or --weight too");
  if (options->directed && options->undirected)
    fail(STATUS_INVALID, "give --directed or --undirected, not both");
  Lines *lines = lines_open(path);
  if (options->threads > 1) source_use_thread(lines->source);
  return (Reading){
      .options = options,
      .lines = lines,
      .wants_weights = wants_weights,
      .drops_directions = options->undirected || (options->reads_as_0_2 && !options->directed),
      .id_name = options->ids && strcmp(options->ids, "row") != 0 ? options->ids : NULL};
}

void reading_require_size(const Reading *reading, uint64_t line, uint64_t nodes, uint64_t edges) {
  char where[MESSAGE_SIZE];
  snprintf(where, sizeof where, "%s:%" PRIu64, reading->lines->path, line);
  /* A header may count each edge in both directions. */
  graph_require_size(where, nodes, edges > 2 * MAX_EDGES ? edges : edges / 2);
}

/* The limits bound the memory that a false header can waste. The reader touches what loading needs
 * while it waits for the thread that unpacks. */
static void foresee(const Reading *reading, uint64_t nodes, uint64_t edges) {
  enum { NODE_BYTES = 80, EDGE_BYTES = 12, MOST_NODES = 1 << 21, MOST_EDGES = 1 << 23 };
  const Source *source = reading->lines->source;
  nodes = MIN(nodes, MIN(source->size, MOST_NODES));
  edges = MIN(edges, MIN(source->size, MOST_EDGES));
  if (source->has_thread)
    store_set_aside(heap_store(current_heap()), NODE_BYTES * nodes + EDGE_BYTES * edges);
}

void reading_declare(Reading *reading, uint64_t nodes, uint64_t edges) {
  reading_require_size(reading, reading->lines->at.number, nodes, edges);
  reading->declared_nodes = (Node)nodes;
  foresee(reading, nodes, edges);
}

void reading_fail_node(const Reading *reading, Text word) {
  const uint64_t number = lines_number(reading->lines, word, "a node's number");
  lines_fail(reading->lines, "node %" PRIu64 " is outside the declared range, 1 to %" PRIu32,
             number, reading->declared_nodes);
}

Node reading_add_node(Reading *reading, Name name) {
  const Node node = names_add(&reading->file.names, name);
  if (node == MAX_NODES)
    lines_fail(reading->lines, "the graph is past the limit of %" PRIu64 " nodes", MAX_NODES);
  return node;
}

void reading_weigh_at(Reading *reading, uint64_t line, Text weight) {
  const Edge edge = reading->edges.at[reading->edges.count - 1];
  if (edge.u != edge.v) {
    weights_add(&reading->weights, reading->lines, line, weight);
    return;
  }
  const DecimalFault fault = decimal_parse(weight).fault;
  if (fault != DECIMAL_NEGATIVE) weight_require_number(reading->lines, line, weight, fault);
  weights_add_placeholder(&reading->weights);
}

void reading_refuse_weightless(const Reading *reading, uint64_t line, const char *what) {
  lines_fail_at(reading->lines, line, "there are no weights of edges to use: %s", what);
}

void reading_join_both_ways(Reading *reading, size_t first, size_t end) {
  Words *runs = &reading->two_way_runs;
  if (reading->drops_directions || first == end) return;
  if (runs->count && runs->at[runs->count - 1] == first)
    runs->count--;
  else
    PUSH(*runs, first);
  PUSH(*runs, end);
}

void reading_direct(Reading *reading, Way way) {
  const size_t count = reading->edges.count;
  Edge *edge = &reading->edges.at[count - 1];
  if (way == WAY_FORWARD || way == WAY_BACKWARD) reading->directions = DECLARES_DIRECTIONS;
  if (way == WAY_BOTH) reading_join_both_ways(reading, count - 1, count);
  if (way == WAY_BACKWARD && !reading->drops_directions) *edge = (Edge){edge->v, edge->u};
}

Name reading_parse_id(Reading *reading, Text id) {
  id = text_trim(id);
  return text_is_empty(id) ? NO_NAME : names_parse(&reading->id_labels, id, true);
}

void reading_name_edge(Reading *reading, Name id) {
  EXTEND(reading->ids, reading->edges.count, 0xff);
  reading->ids.at[reading->edges.count - 1] = id;
}

void reading_drop_trial(Reading *trial) {
  RELEASE(trial->edges);
  RELEASE(trial->two_way_runs);
  listing_release(&trial->file.listing);
  graph_release(&trial->file.graph);
  names_release(&trial->file.names);
  lines_rewind(trial->lines);
}

bool reading_end_trial(Reading *reading, Reading *trial, Format format) {
  if (format == FORMAT_EDGES) {
    reading_drop_trial(trial);
    return false;
  }
  *reading = *trial;
  reading->format = format;
  return true;
}

bool reading_has_suffix(const Reading *reading, const char *suffix) {
  static const char *const compressed[] = {".gz", ".bz2", ".xz", ".zst"};
  Text name = text_of(reading->lines->source->name);
  for (size_t i = 0; i < LENGTH(compressed); i++)
    if (text_ends_with(name, compressed[i])) name.end -= strlen(compressed[i]);
  return text_ends_with(name, suffix);
}
