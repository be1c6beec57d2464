/* Prepares the graph, and leaves every shard with a copy. Rank 0 does that and sends the result;
 * or, where it has few threads, all ranks do it together. The graph is the same either
 * way. */
#ifndef DYNDIST_LOADING_H
#define DYNDIST_LOADING_H

#include "comm/coordinator/exchange.h"
#include "engine/graph/preparation.h"
#include "engine/io/graph_file.h"

typedef struct {
  uint32_t own_threads; /* rank 0's */
  uint32_t threads;     /* the others'; 0 leaves that to them */
  bool peels;
} Loading;

/* Takes over the file's graph; or its edges, if all ranks prepare it. */
PreparedGraph loading_run(Exchange *exchange, Loading loading, GraphFile *file);

#endif
