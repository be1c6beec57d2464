#include "engine/io/formats/reading.h"

#include "engine/graph/building.h"
#include "engine/graph/weighing.h"

#include <stdio.h>

Reading reading_open(const char *path, const ReadOptions *options) {
  const bool wants_weights = read_options_want_weights(options);
  if (options->decimals > MAX_DECIMALS)
    fail(STATUS_INVALID, "--decimals takes at most %d", MAX_DECIMALS);
  if (options->decimals > 0 && !wants_weights)
    fail(STATUS_INVALID, "--decimals is for weights; give --weighted or --weight too");
  Lines *lines = lines_open(path);
  if (options->threads > 1) source_use_thread(lines->source);
  return (Reading){.options = options, .lines = lines, .wants_weights = wants_weights};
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
  const ReadOptions *options = reading->options;
  nodes = MIN(nodes, MIN(source->size, MOST_NODES));
  edges = MIN(edges, MIN(source->size, MOST_EDGES));
  if (source->has_thread)
    store_set_aside(heap_store(current_heap()), NODE_BYTES * nodes + EDGE_BYTES * edges);
  if (options->foresee) options->foresee(options->foresee_context, nodes, edges);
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
  weight_require_number(reading->lines, line, weight, decimal_parse(weight).fault);
  weights_add_placeholder(&reading->weights);
}

void reading_refuse_weightless(const Reading *reading, uint64_t line, const char *what) {
  lines_fail_at(reading->lines, line, "there are no weights of edges to use: %s", what);
}

void reading_join_both_ways(Reading *reading, size_t first, size_t end) {
  Words *runs = &reading->two_way_runs;
  if (!reading->options->directed || first == end) return;
  if (runs->count && runs->at[runs->count - 1] == first)
    runs->count--;
  else
    PUSH(*runs, first);
  PUSH(*runs, end);
}

void reading_direct(Reading *reading, Way way) {
  const size_t count = reading->edges.count;
  Edge *edge = &reading->edges.at[count - 1];
  reading->has_directions |= way == WAY_FORWARD || way == WAY_BACKWARD;
  if (way == WAY_BOTH) reading_join_both_ways(reading, count - 1, count);
  if (way == WAY_BACKWARD && reading->options->directed) *edge = (Edge){edge->v, edge->u};
}

static void add_reverse_arcs(Reading *reading) {
  const Words *runs = &reading->two_way_runs;
  Weights *weights = &reading->weights.values;
  if (runs->count == 2 && runs->at[1] - runs->at[0] == reading->edges.count)
    reading_note(reading, "the file's edges are undirected, so each goes both ways");
  for (size_t run = 0; run < runs->count; run += 2)
    for (size_t i = runs->at[run]; i < runs->at[run + 1]; i++) {
      const Edge edge = reading->edges.at[i];
      if (edge.u == edge.v) continue;
      PUSH(reading->edges, (Edge){edge.v, edge.u});
      if (reading->wants_weights) PUSH(*weights, weights->at[i]);
      reading->file.reverse_arcs++;
    }
  RELEASE(reading->two_way_runs);
}

static Graph graph_with_weights(Reading *reading, Node node_count) {
  const ReadOptions *options = reading->options;
  WeightList *weights = &reading->weights;
  if (reading->wants_weights)
    reading->file.decimals =
        weights_settle(weights, reading->lines, listener_of(options), options->decimals);
  add_reverse_arcs(reading);
  const Graph graph = graph_from_arcs(node_count, reading->edges.at, weights->values.at,
                                      reading->edges.count, options->directed, options->threads);
  Weight listed = 0; /* at least the graph's total, and quicker to find */
  for (size_t i = 0; i < weights->values.count; i++)
    listed = weight_sum(listed, weights->values.at[i]);
  if (listed > MAX_TOTAL_WEIGHT && graph_total_weight(&graph) == NO_WEIGHT)
    weights_refuse_total(weights, reading->lines, reading->file.decimals);
  weights_release(weights);
  return graph;
}

void reading_hand_over(Reading *reading) {
  if (reading->has_handed_over) return;
  GraphFile *file = &reading->file;
  names_add_range(&file->names, 1, reading->declared_nodes);
  file->is_unbuilt = !reading->wants_weights && !reading->options->directed;
  if (file->is_unbuilt)
    SWAP(Edges, file->edges, reading->edges);
  else
    file->graph = graph_with_weights(reading, names_count(&file->names));
  RELEASE(reading->edges);
  reading->has_handed_over = true;
}

void graph_file_build(GraphFile *file, uint32_t threads) {
  if (!file->is_unbuilt) return;
  file->graph = graph_from_edges(names_count(&file->names), file->edges.at, file->edges.count,
                                 gang_alone(threads));
  RELEASE(file->edges);
  file->is_unbuilt = false;
}

void reading_build_graph(Reading *reading) {
  reading_hand_over(reading);
  graph_file_build(&reading->file, reading->options->threads);
}

uint64_t reading_joined_pairs(const Reading *reading) {
  const Graph *graph = &reading->file.graph;
  if (!graph->directed) return graph->edge_count;
  uint64_t ends = 0;
  for (Node node = 0; node < graph->node_count; node++) ends += graph_degree(graph, node);
  return ends / 2;
}

void reading_drop_trial(Reading *trial) {
  RELEASE(trial->edges);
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
