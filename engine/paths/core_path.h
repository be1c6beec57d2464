/* The first path in a weighted network, from what is known of distances in its core. The tracing
 * goes by the network's own edges, so the path does not depend on which nodes the core has. */
#ifndef DYNDIST_CORE_PATH_H
#define DYNDIST_CORE_PATH_H

#include "engine/core/core.h"
#include "engine/paths/tight.h"

typedef struct {
  const Graph *graph; /* the core's, at the query's time */
  const Core *core;
  uint32_t version; /* of the core, then */
  End x, y;
} PathQuery;

typedef struct {
  IsAt is_at;
  const void *context;
} KnownDistances;

static inline void core_path_begin(Tight *tight, const PathQuery *query) {
  tight_begin(tight, MAX(query->graph->node_count, core_removed_end(query->core)));
}

/* Goes on from the nodes that have been added. Each shortest path must have one, such that `from_x`
 * knows those before it and `to_y` those after. Returns false if the distances lead to no path. */
bool core_path_finish(Tight *tight, const PathQuery *query, Weight length, KnownDistances from_x,
                      KnownDistances to_y, Nodes *path);

/* Appends the first path between two vertices of a piece that stays in it, if there is one. Returns
 * its length. */
Weight piece_path(Tight *tight, const Core *core, PieceId id, Edge ends, Nodes *path);

#endif
