/* Where a new oracle's graph comes from. */
#ifndef DYNDIST_API_SOURCE_H
#define DYNDIST_API_SOURCE_H

#include "comm/include/dyndist.h"
#include "engine/io/graph_file.h"

/* A file if `path` is set, else the caller's arrays. */
typedef struct {
  const char *path;
  const dyndist_network *network;
} GraphSource;

/* For the calls that take the arrays one by one. It lasts as long as the caller's block. */
#define SOURCE_OF_ARRAYS(nodes, edge_list, count, has_weights, weight_list)                        \
  ((GraphSource){.network = &(dyndist_network){.size = sizeof(dyndist_network),                    \
                                               .node_count = (nodes),                              \
                                               .edges = (edge_list),                               \
                                               .edge_count = (count),                              \
                                               .weighted = (has_weights),                          \
                                               .weights = (weight_list)}})

/* Checks the arrays, and gives them the form of a file that has been read. */
GraphFile source_file_of(const dyndist_network *network, const dyndist_options *options,
                         uint32_t threads);

#endif
