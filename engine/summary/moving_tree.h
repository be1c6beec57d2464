/* One source's shortest-path tree, which moves between the moments of a history either way, and
 * sums its distances at each.
 *
 * A move cuts off the subtrees below lost arcs, offers their nodes and the heads of gained arcs new
 * distances, and lets those spread in Dijkstra's order (Ramalingam and Reps, Journal of
 * Algorithms 1996). Against the time of a series of deletions no arc is ever lost, which is far
 * cheaper. */
#ifndef DYNDIST_MOVING_TREE_H
#define DYNDIST_MOVING_TREE_H

#include "engine/graph/label_queue.h"
#include "engine/summary/history.h"
#include "engine/summary/tally.h"

/* Arcs that lower their heads. They are gathered with no branch and no store to a level, so that
 * the loads of many overlap. */
enum { GATHERED = 512 };
typedef struct {
  Node heads[GATHERED], tails[GATHERED];
  size_t count;
} Lowering;

/* One thread's; zeroed at first, and used for one source after another in one history. */
typedef struct {
  const History *history;
  Node source;
  Moment moment;
  bool keeps_parents;
  Words complements;        /* by node, of its distance; 0 for one that is not in `listed` */
  Levels level_complements; /* in their place, without weights */
  Nodes parents;            /* by node */
  Nodes listed;             /* all that it has reached, though some may be cut off since */
  size_t root_count;        /* the first of those: the source, and its arrival if it is a zone */
  Nodes pending;
  LabelQueue queue;
  Lowering lowering;
  Words bins;      /* its distances, as tally.h bins them; with weights, only if it was asked */
  Reading reading; /* at `moment` */
} MovingTree;

/* Whether trees should take the history's moments from last to first. */
static inline bool history_runs_backward(const History *history) {
  const Moment last = history->shape.moment_count - 1;
  return history->endings.before[last] >= history->beginnings.before[last];
}

/* Builds the tree afresh. */
const Reading *moving_tree_plant(MovingTree *tree, const History *history, Node source,
                                 Moment moment, bool wants_bins);

/* To a moment further on, in the direction that history_runs_backward() gives. */
const Reading *moving_tree_move(MovingTree *tree, Moment moment, bool wants_bins);

void moving_tree_release(MovingTree *tree);

#endif
