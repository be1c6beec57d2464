#include "engine/io/formats/formats.h"

#include "engine/io/formats/readers.h"

const FormatEntry formats[] = {
    [FORMAT_EDGES] = {"edges", {"edgelist", "csv", "tsv"}, read_edge_list, HAS_COLUMNS},
    [FORMAT_BIPARTITE] = {"bipartite", {NULL}, read_edge_list, HAS_COLUMNS},
    [FORMAT_METIS] = {"metis", {"chaco"}, read_metis, HAS_NO_CHOICE},
    [FORMAT_MATRIX] = {"mtx",
                       {"matrix-market", "matrixmarket", "mm"},
                       read_matrix_market,
                       HAS_NO_CHOICE},
    [FORMAT_DIMACS] = {"dimacs", {NULL}, read_dimacs, HAS_NO_CHOICE},
    [FORMAT_PACE] = {"pace", {NULL}, read_dimacs, HAS_NO_CHOICE},
    [FORMAT_GML] = {"gml", {NULL}, read_gml, HAS_ATTRIBUTES},
    [FORMAT_GRAPHML] = {"graphml", {NULL}, read_xml_graph, HAS_ATTRIBUTES},
    [FORMAT_GEXF] = {"gexf", {NULL}, read_xml_graph, HAS_ATTRIBUTES},
    [FORMAT_PAJEK] = {"pajek", {NULL}, read_pajek, HAS_ATTRIBUTES},
    [FORMAT_TNTP] = {"tntp", {NULL}, read_tntp, HAS_COLUMNS},
    [FORMAT_SIF] = {"sif", {NULL}, read_node_lists, HAS_NO_CHOICE},
    [FORMAT_ADJACENCY] = {"adjlist", {NULL}, read_node_lists, HAS_NO_CHOICE},
};

Format format_named(const char *name) {
  for (size_t format = 0; format < LENGTH(formats); format++) {
    if (text_is(text_of(name), formats[format].name)) return (Format)format;
    for (size_t i = 0; i < LENGTH(formats[format].aliases) && formats[format].aliases[i]; i++)
      if (text_is(text_of(name), formats[format].aliases[i])) return (Format)format;
  }
  Bytes list = {0};
  for (size_t format = 0; format < LENGTH(formats); format++) {
    const char *joint = !format ? "" : format + 1 < LENGTH(formats) ? ", " : " or ";
    APPEND(list, joint, strlen(joint));
    APPEND(list, formats[format].name, strlen(formats[format].name));
  }
  fail(STATUS_INVALID, "unknown format \"%s\"; choose %.*s", name, (int)list.count, list.at);
}
