/* Splits cells, and keeps their separators sound as edges come. All ranks make the same edits. */
#ifndef DYNDIST_EDITOR_H
#define DYNDIST_EDITOR_H

#include "comm/executor/method.h"
#include "engine/separators/cache_policy.h"

/* Zeroed at first, but for the first three. */
typedef struct {
  Executor *executor;
  SplitPlan *plan;
  CachePolicy *policy;
  uint64_t splits, merges;
  Bytes message;
  Inbox found;
} Editor;

/* Has the ranks seek these separators in the graph, and carries out the splits. `pending` has the
 * cells' queries. Returns whether any cell was split. */
bool editor_split(Editor *editor, const Graph *graph, const SplitOrders *orders,
                  const CellCounts *pending);

/* Makes the dissection hold for these edges too. Their ends get places, and one that crosses a
 * separator gives it a center; a cell that is worn out by many is merged. */
void editor_admit(Editor *editor, const Graph *graph, const Edges *edges);

#endif
