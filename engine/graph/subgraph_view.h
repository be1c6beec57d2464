/* One cell's part of a timeline, as a timeline of its own. It has only the changes at the cell's
 * nodes, and moves only their lists in a thread's view; so a tree inside the cell pays nothing for
 * what changes elsewhere.
 *
 * It may also run backward from its end. Deletions are then insertions, which cost a tree far
 * less. */
#ifndef DYNDIST_SUBGRAPH_VIEW_H
#define DYNDIST_SUBGRAPH_VIEW_H

#include "engine/graph/sites.h"

/* Zeroed at first, and reused. */
typedef struct {
  Timeline local;
  View *borrowed;
  Time start; /* of the whole timeline, at local time 0 */
  bool is_backward;
  Words steps; /* by local time: the most steps from the start that are still at it */
} SubgraphView;

/* Borrows the thread's view, for the times from `from` to `to`. It is left at `to`. The sites are
 * of the cell mask's places, and may be any or none. */
void subgraph_begin(SubgraphView *subgraph, Timeline *timeline, uint32_t thread, CellMask cell_mask,
                    const Sites *sites, Time from, Time to);

/* Just after it has begun: turns it round, if most of its changes delete an edge or make one
 * heavier. Returns whether it did. */
bool subgraph_try_reversing(SubgraphView *subgraph);

static inline uint64_t subgraph_steps_to(const SubgraphView *subgraph, Time time) {
  return subgraph->is_backward ? subgraph->start - time : time - subgraph->start;
}

/* The local time at `time`, which is known to be at least `earlier`. */
static inline Time subgraph_time(const SubgraphView *subgraph, Time earlier, Time time) {
  while (subgraph->steps.at[earlier] < subgraph_steps_to(subgraph, time)) earlier++;
  return earlier;
}

/* Whether `time`, which is not before the local time, is still at it. */
static inline bool subgraph_lasts(const SubgraphView *subgraph, Time local, Time time) {
  return subgraph_steps_to(subgraph, time) <= subgraph->steps.at[local];
}

/* The last time of the whole timeline that is at this local time, on a forward subgraph view. */
static inline Time subgraph_whole_time(const SubgraphView *subgraph, Time local) {
  return subgraph->start + subgraph->steps.at[local];
}

void subgraph_end(SubgraphView *subgraph);

#endif
