/* How a shard comes by the graph that REQUEST_LOAD takes over: as rank 0's arrays, or by preparing
 * it with all other ranks. */
#ifndef DYNDIST_SERVE_GRAPH_H
#define DYNDIST_SERVE_GRAPH_H

#include "comm/server/handling.h"
#include "engine/graph/preparation.h"

/* These two do nothing on rank 0. */
void serve_array(Request *request);
void serve_preparation(Request *request);

/* A rank's part in REQUEST_PREPARE. It releases the edges once they have served. */
PreparedGraph server_prepare(Server *server, PreparationOrder order, Edges *edges);

#endif
