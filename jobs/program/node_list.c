#include "jobs/program/node_list.h"

#include "jobs/program/run/run.h"

typedef struct {
  Lines *lines;
  dyndist_oracle *oracle;
  Fields fields;
} ListFile;

static dyndist_node node_named(const ListFile *file, Text name, bool create) {
  dyndist_node node;
  dyndist_error error;
  const dyndist_status status =
      dyndist_node_lookup(file->oracle, name.at, text_length(name), create, &node, &error);
  if (status == DYNDIST_INVALID) lines_fail(file->lines, "expected the name of a node");
  require_success(status, &error);
  return node;
}

/* The whole line is the name, blanks and commas too, unless it is in quotes. */
static Text name_on(ListFile *file, Text line) {
  if (*line.at != '"') return line;
  if (!fields_split(&file->fields, line, ',') || file->fields.all.count != 1)
    lines_fail(file->lines, "expected one node, but the quotes do not hold the whole line");
  return fields_text(&file->fields, 0);
}

NodeList node_list_read(const char *path, dyndist_oracle *oracle, bool lenient) {
  ListFile file = {.lines = lines_open(path), .oracle = oracle};
  NodeList list = {0};
  for (Text line; lines_next(file.lines, &line);) {
    line = text_trim(line);
    if (text_is_empty(line)) continue;
    const Text name = name_on(&file, line);
    const bool is_known = dyndist_has_node(oracle, node_named(&file, name, false));
    if (!is_known && (*line.at == '#' || *line.at == '%')) continue;
    if (!is_known && !lenient)
      lines_fail(
          file.lines,
          "the graph has no node \"%.*s\"; list one node a line, with no header, or give --lenient",
          TEXT_ARGS(name));
    PUSH(list, node_named(&file, name, true));
  }
  fields_release(&file.fields);
  lines_close(file.lines);
  return list;
}

NodeList node_list_of_all(dyndist_oracle *oracle) {
  NodeList list = {0};
  dyndist_error error;
  RESIZE(list, dyndist_node_count(oracle));
  require_success(dyndist_list_nodes(oracle, list.at, &error), &error);
  return list;
}
