/* A shard seeks separators for some cells, a cell to a thread. */
#ifndef DYNDIST_SPLITTING_H
#define DYNDIST_SPLITTING_H

#include "engine/separators/split.h"
#include "engine/shard/shard.h"

/* Changes nothing. Fills a report for each order, and appends the edits that would carry them out.
 */
void shard_split(Shard *shard, const Graph *graph, const SplitOrder *orders, size_t count,
                 SplitReport *reports, Edits *edits);

#endif
