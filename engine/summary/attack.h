/* The orders in which nodes or edges are removed, after Albert, Jeong and Barabasi (Nature 2000)
 * and Holme, Kim, Yoon and Han (Physical Review E 2002). An edge's degree is the product of its
 * ends'; a node's counts both directions. */
#ifndef DYNDIST_ATTACK_H
#define DYNDIST_ATTACK_H

#include "engine/summary/temporal_graph.h"

typedef enum { ATTACK_BY_SCORE, ATTACK_BY_DEGREE, ATTACK_BY_PRESENT_DEGREE } AttackOrder;

typedef struct {
  AttackOrder order;
  bool removes_edges;
  uint64_t count;               /* of removals, with those so far */
  const uint64_t *scores;       /* by node or edge, the highest first; null if all are equal */
  const uint64_t *tie_breakers; /* by node: random words, which settle all ties */
  Words *removed;               /* gets each node or edge */
} Attack;

/* Writes each removal as an update of a temporal graph. Only an attack by score may follow earlier
 * removals. */
void attack_write(TemporalGraph *temporal, const Attack *attack);

/* One such update. */
void attack_remove(TemporalGraph *temporal, bool is_edge, uint64_t item);

#endif
