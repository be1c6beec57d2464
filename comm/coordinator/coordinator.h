/* Rank 0's part: a feed, a method, and the stage that the method works on. */
#ifndef DYNDIST_COORDINATOR_H
#define DYNDIST_COORDINATOR_H

#include "comm/coordinator/feed.h"
#include "engine/io/graph_file.h"

typedef struct {
  Stage stage;
  Feed feed;
  uint64_t first_node_count, first_edge_count;
} Coordinator;

/* Takes over the file's graph and names, and gives all shards a copy of the graph. */
void coordinator_start(Coordinator *c, Server *server, const Method *method,
                       const dyndist_options *options, GraphFile file, uint32_t loading_threads);

#endif
