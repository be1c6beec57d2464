#include "engine/io/formats/formats.h"

#include "engine/io/formats/readers.h"

const FormatEntry formats[] = {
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

Format format_named(const char *name) {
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
