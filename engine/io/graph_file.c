#include "engine/io/graph_file.h"

#include "engine/base/machine.h"
#include "engine/io/formats/formats.h"

#include <inttypes.h>

void graph_require_size(const char *where, uint64_t nodes, uint64_t edges) {
  /* What loading holds at its peak for a node with no edges; small graphs skip the look-up. */
  enum { BYTES_PER_NODE = 80, SURELY_FITS = 1 << 20 };
  if (nodes > MAX_NODES)
    fail(STATUS_INVALID, "%s: %" PRIu64 " nodes is past the limit of %" PRIu64, where, nodes,
         MAX_NODES);
  if (edges > MAX_EDGES)
    fail(STATUS_INVALID, "%s: %" PRIu64 " edges is past the limit of %" PRIu64, where, edges,
         MAX_EDGES);
  if (nodes > SURELY_FITS && nodes * BYTES_PER_NODE > machine_memory())
    fail(STATUS_RESOURCES, "%s: %" PRIu64 " nodes need %s of memory, but this process may use %s",
         where, nodes, size_text((double)nodes * BYTES_PER_NODE).text,
         size_text((double)machine_memory()).text);
}

static const struct {
  const char *name, *aliases[3];
  void (*read)(Reading *reading);
} formats[] = {
    [FORMAT_EDGES] = {"edges", {"edgelist", "csv", "tsv"}, read_edge_list},
    [FORMAT_BIPARTITE] = {"bipartite", {NULL}, read_edge_list},
    [FORMAT_METIS] = {"metis", {"chaco"}, read_metis},
    [FORMAT_MATRIX] = {"mtx", {"matrix-market", "matrixmarket", "mm"}, read_matrix_market},
    [FORMAT_DIMACS] = {"dimacs", {NULL}, read_dimacs},
    [FORMAT_PACE] = {"pace", {NULL}, read_dimacs},
    [FORMAT_GML] = {"gml", {NULL}, read_with_igraph},
    [FORMAT_GRAPHML] = {"graphml", {NULL}, read_with_igraph},
    [FORMAT_PAJEK] = {"pajek", {NULL}, read_with_igraph},
};

static Format format_named(const char *name) {
  for (size_t format = 0; format < LENGTH(formats); format++) {
    if (text_is(text_of(name), formats[format].name)) return (Format)format;
    for (size_t i = 0; i < LENGTH(formats[format].aliases) && formats[format].aliases[i]; i++)
      if (text_is(text_of(name), formats[format].aliases[i])) return (Format)format;
  }
  fail(STATUS_INVALID,
       "unknown format \"%s\"; choose edges, bipartite, metis, mtx, dimacs, pace, gml, graphml or "
       "pajek",
       name);
}

static void note_what_is_ignored(const Reading *reading) {
  if (reading->has_weights && reading->has_directions)
    reading_note(reading, "weights and directions are ignored");
  else if (reading->has_weights || reading->has_directions)
    reading_note(reading, "%s are ignored", reading->has_weights ? "weights" : "directions");
  if (reading->file.names.saw_legacy_encoding)
    reading_note(reading, "labels that are not UTF-8 are read as Windows-1252");
}

GraphFile graph_file_read(const char *path, const ReadOptions *options) {
  const bool detect = !options->format || strcmp(options->format, "auto") == 0;
  Reading reading = {.options = options,
                     .format = detect ? FORMAT_EDGES : format_named(options->format)};
  reading.lines = lines_open(path);
  lines_mark(reading.lines);
  sample_take(&reading.sample, reading.lines);
  if (detect) reading.format = detect_format(&reading);
  const bool is_list = reading.format == FORMAT_EDGES || reading.format == FORMAT_BIPARTITE;
  if (options->columns && !is_list)
    lines_fail_at(reading.lines, 1, "--columns is for edge lists, and this file is %s",
                  formats[reading.format].name);
  if (!(detect && is_list && !options->columns && try_metis(&reading))) {
    lines_unmark(reading.lines);
    formats[reading.format].read(&reading);
  }
  note_what_is_ignored(&reading);
  reading.file.format = formats[reading.format].name;
  reading_build_graph(&reading);
  sample_release(&reading.sample);
  lines_close(reading.lines);
  return reading.file;
}
