/* The paper's O(log log n) query: a binary search over the ladder, a round of probes per step. */
#ifndef DYNDIST_RUNG_SEARCH_H
#define DYNDIST_RUNG_SEARCH_H

#include "comm/coordinator/coordinator.h"

/* Routes a probe to the tree of x's center at a rung. Returns false if x has none. */
typedef bool (*AskRung)(Coordinator *c, uint32_t query, uint32_t rung);

/* Settles the open queries. Monotone trees give no lower bounds, but one that does not reach y
 * shows that the distance is beyond its rung. */
void rung_search(Coordinator *c, AskRung ask, bool monotone);

#endif
