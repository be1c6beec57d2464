#include "engine/io/formats/reading.h"

#include "engine/graph/building.h"

#include <stdarg.h>
#include <stdio.h>

void reading_note_at(const Reading *reading, uint64_t line, const char *format, ...) {
  if (!reading->options->note) return;
  char remark[MESSAGE_SIZE], text[2 * MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(remark, sizeof remark, format, arguments);
  va_end(arguments);
  if (line)
    snprintf(text, sizeof text, "%s:%" PRIu64 ": %s", reading->lines->path, line, remark);
  else
    snprintf(text, sizeof text, "%s: %s", reading->lines->path, remark);
  make_printable(text);
  reading->options->note(reading->options->note_context, text);
}

void reading_require_size(const Reading *reading, uint64_t line, uint64_t nodes, uint64_t edges) {
  char where[MESSAGE_SIZE];
  snprintf(where, sizeof where, "%s:%" PRIu64, reading->lines->path, line);
  /* A header may count each edge in both directions. */
  graph_require_size(where, nodes, edges > 2 * MAX_EDGES ? edges : edges / 2);
}

void reading_declare(Reading *reading, uint64_t nodes, uint64_t edges) {
  reading_require_size(reading, reading->lines->at.number, nodes, edges);
  reading->declared_nodes = (Node)nodes;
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

void reading_build_graph(Reading *reading) {
  if (reading->is_built) return;
  names_add_range(&reading->file.names, 1, reading->declared_nodes);
  reading->file.graph = graph_from_edges(names_count(&reading->file.names), reading->edges.at,
                                         reading->edges.count, reading->options->threads);
  RELEASE(reading->edges);
  reading->is_built = true;
}

bool reading_end_trial(Reading *reading, Reading *trial, Format format) {
  if (format != FORMAT_EDGES) {
    *reading = *trial;
    reading->format = format;
    return true;
  }
  RELEASE(trial->edges);
  graph_release(&trial->file.graph);
  names_release(&trial->file.names);
  lines_rewind(reading->lines);
  return false;
}

bool reading_has_suffix(const Reading *reading, const char *suffix) {
  static const char *const compressed[] = {".gz", ".bz2", ".xz", ".zst"};
  Text name = text_of(reading->lines->source->name);
  for (size_t i = 0; i < LENGTH(compressed); i++)
    if (text_ends_with(name, compressed[i])) name.end -= strlen(compressed[i]);
  return text_ends_with(name, suffix);
}
