/* Answers the queries that a separator parts, by the trees of all cells that hold both ends. */
#ifndef DYNDIST_CELL_ROUND_H
#define DYNDIST_CELL_ROUND_H

#include "comm/methods/separators/locator.h"
#include "engine/separators/cache_policy.h"
#include "engine/shard/cells.h"

/* Zeroed at first, but for the first two. */
typedef struct {
  Stage *stage;
  CachePolicy *policy;
  VECTOR(CellTerms) terms; /* by cell */
  Indices tasks_by_rank, rank_starts;
  struct Picker *pickers; /* by thread */
  uint64_t served, trees_built;
  double own_cost; /* of this rank's last tasks */
} CellRounds;

/* Leaves open only the queries that must still be searched, and returns whether any rank may have
 * some. */
bool cell_round_run(CellRounds *rounds, const Locator *locator);

#endif
