/* GML, GraphML and Pajek, through igraph. It is loaded when such a file is first read, since it
 * brings BLAS and a solver that would slow the start of every other run. */
#include "engine/io/formats/readers.h"

#ifndef DYNDIST_IGRAPH_LIBRARY

void read_with_igraph(Reading *reading) {
  lines_fail_at(reading->lines, 1,
                "GML, GraphML and Pajek need igraph 0.10 or later, which this build lacks; install "
                "libigraph-dev and build again, or export an edge list");
}

#else

#include <dlfcn.h>
#include <igraph.h>
#include <stdio.h>

#define IGRAPH_CALLS(X)                                                                            \
  X(igraph_set_error_handler);                                                                     \
  X(igraph_set_warning_handler);                                                                   \
  X(igraph_set_attribute_table);                                                                   \
  X(igraph_read_graph_gml);                                                                        \
  X(igraph_read_graph_graphml);                                                                    \
  X(igraph_read_graph_pajek);                                                                      \
  X(igraph_vcount);                                                                                \
  X(igraph_ecount);                                                                                \
  X(igraph_edge);                                                                                  \
  X(igraph_is_directed);                                                                           \
  X(igraph_destroy);                                                                               \
  X(igraph_cattribute_has_attr);                                                                   \
  X(igraph_cattribute_VAS);                                                                        \
  X(igraph_cattribute_VAN);                                                                        \
  X(IGRAPH_FINALLY_FREE);                                                                          \
  X(igraph_cattribute_table)
#define DECLARE(name) __typeof__(&(name)) name##_at
#define LOOK_UP(name) look_up(reading, library, #name, &igraph->name##_at)

typedef struct {
  IGRAPH_CALLS(DECLARE);
  igraph_t graph;
  bool has_graph;
  igraph_error_handler_t *outer_error_handler;
  igraph_warning_handler_t *outer_warning_handler;
  igraph_attribute_table_t *outer_attributes;
  char error[MESSAGE_SIZE];
} Igraph;

/* igraph's handlers take no context. Null outside a read. */
static _Thread_local Igraph *in_use;

static void on_error(const char *reason, const char *file, int line, igraph_error_t code) {
  (void)file, (void)line, (void)code;
  if (!*in_use->error) snprintf(in_use->error, sizeof in_use->error, "%s", reason);
  in_use->IGRAPH_FINALLY_FREE_at();
}

static void on_warning(const char *reason, const char *file, int line) {
  (void)reason, (void)file, (void)line;
}

static void look_up(const Reading *reading, void *library, const char *name, void *address) {
  void *symbol = library ? dlsym(library, name) : NULL;
  if (!symbol)
    lines_fail_at(reading->lines, 1, "GML, GraphML and Pajek need igraph; install its library (%s)",
                  dlerror());
  memcpy(address, &symbol, sizeof symbol);
}

/* Gives a caller who also uses igraph its settings back. */
static void finish(void *context) {
  Igraph *igraph = context;
  if (in_use != igraph) return;
  if (igraph->has_graph) igraph->igraph_destroy_at(&igraph->graph);
  igraph->igraph_set_attribute_table_at(igraph->outer_attributes);
  igraph->igraph_set_warning_handler_at(igraph->outer_warning_handler);
  igraph->igraph_set_error_handler_at(igraph->outer_error_handler);
  in_use = NULL;
}

static Igraph *load(const Reading *reading) {
  Igraph *igraph = allocate_resource(sizeof *igraph, finish);
  void *library = dlopen(DYNDIST_IGRAPH_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
  IGRAPH_CALLS(LOOK_UP);
  in_use = igraph;
  igraph->outer_error_handler = igraph->igraph_set_error_handler_at(on_error);
  igraph->outer_warning_handler = igraph->igraph_set_warning_handler_at(on_warning);
  igraph->outer_attributes =
      igraph->igraph_set_attribute_table_at(igraph->igraph_cattribute_table_at);
  return igraph;
}

static void check_pajek_size(Reading *reading, Text line) {
  if (!text_is(text_next_word(&line), "*vertices")) return;
  reading_declare(reading,
                  lines_number(reading->lines, text_next_word(&line), "the number of nodes"), 0);
}

/* The whole file in UTF-8 with plain line ends. An XML declaration may name another encoding. */
static Bytes decoded_text(Reading *reading) {
  Bytes text = {0};
  for (Text line; lines_next(reading->lines, &line);) {
    line = text_trim(line);
    if (text_starts_with(line, "<?xml") && text_find(line, "?>"))
      line.at = text_find(line, "?>") + 2;
    if (reading->format == FORMAT_PAJEK) check_pajek_size(reading, line);
    reading->file.names.saw_legacy_encoding |= text_append_utf8(&text, line);
    PUSH(text, '\n');
  }
  PUSH(text, '\n');
  return text;
}

static void parse(Reading *reading, Igraph *igraph, Bytes text) {
  FILE *file = fmemopen(text.at, text.count, "r");
  if (!file) fail_errno(STATUS_RESOURCES, reading->lines->path, "read");
  igraph_t *graph = &igraph->graph;
  const igraph_error_t code =
      reading->format == FORMAT_GML       ? igraph->igraph_read_graph_gml_at(graph, file)
      : reading->format == FORMAT_GRAPHML ? igraph->igraph_read_graph_graphml_at(graph, file, 0)
                                          : igraph->igraph_read_graph_pajek_at(graph, file);
  fclose(file);
  igraph->has_graph = code == IGRAPH_SUCCESS;
  if (code == IGRAPH_ENOMEM) fail(STATUS_RESOURCES, "%s: out of memory", reading->lines->path);
  if (igraph->has_graph) return;
  igraph->error[strcspn(igraph->error, "\n")] = '\0';
  const char *place = strstr(igraph->error, "line ");
  const uint64_t line = place ? strtoull(place + strlen("line "), NULL, 10) : 0;
  lines_fail_at(reading->lines,
                line ? MIN(line, reading->lines->at.number) : reading->lines->at.number, "%s",
                igraph->error);
}

/* GML and GraphML name nodes by their ids. */
static void name_nodes(Reading *reading, const Igraph *igraph) {
  const igraph_t *graph = &igraph->graph;
  Names *names = &reading->file.names;
  const igraph_integer_t count = igraph->igraph_vcount_at(graph);
  if (count && !igraph->igraph_cattribute_has_attr_at(graph, IGRAPH_ATTRIBUTE_VERTEX, "id"))
    lines_fail(reading->lines, "its nodes have no ids");
  for (igraph_integer_t node = 0; node < count; node++) {
    char number[32];
    const char *id = number;
    if (reading->format == FORMAT_GML)
      snprintf(number, sizeof number, "%.0f", igraph->igraph_cattribute_VAN_at(graph, "id", node));
    else
      id = igraph->igraph_cattribute_VAS_at(graph, "id", node);
    if (!id || !*id || id[strcspn(id, "\r\n")] ||
        names_add(names, names_parse(names, text_of(id), true)) != node)
      lines_fail(reading->lines, "node %" PRId64 " has no id of its own", (int64_t)node + 1);
  }
}

void read_with_igraph(Reading *reading) {
  Bytes text = decoded_text(reading);
  Igraph *igraph = load(reading);
  parse(reading, igraph, text);
  RELEASE(text);
  const igraph_t *graph = &igraph->graph;
  if (reading->format != FORMAT_PAJEK) name_nodes(reading, igraph);
  for (igraph_integer_t edge = 0; edge < igraph->igraph_ecount_at(graph); edge++) {
    igraph_integer_t u = 0, v = 0;
    igraph->igraph_edge_at(graph, edge, &u, &v);
    reading_add_edge(reading, (Node)u, (Node)v);
  }
  reading->has_directions = igraph->igraph_is_directed_at(graph);
  reading->has_weights =
      igraph->igraph_cattribute_has_attr_at(graph, IGRAPH_ATTRIBUTE_EDGE, "weight") ||
      igraph->igraph_cattribute_has_attr_at(graph, IGRAPH_ATTRIBUTE_EDGE, "value");
  release(igraph);
}

#endif
