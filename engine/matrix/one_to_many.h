/* A search from a node of one list, until it has found the other list or has passed the radius. */
#ifndef DYNDIST_ONE_TO_MANY_H
#define DYNDIST_ONE_TO_MANY_H

#include "engine/matrix/row.h"
#include "engine/shard/shard.h"

typedef struct {
  Weight distance; /* between the exit and the list's node */
  uint32_t position;
  uint32_t next; /* for the same exit, as in `firsts` */
} Goal;

/* The exits of one list. */
typedef struct {
  Direction side;
  uint32_t *firsts; /* by node of the core: one more than its first goal's number, or 0 */
  VECTOR(Goal) goals;
  size_t node_count; /* that have any */
} Goals;

Goals goals_of(const MatrixLists *lists, Direction side, Node node_count);
void goals_release(Goals *goals);

/* Lowers the row by the ways through the core, and returns the arcs that it has scanned. */
uint64_t one_to_many(Worker *worker, const Graph *graph, const MatrixLists *lists,
                     const Goals *goals, size_t origin, MatrixRow *row);

#endif
