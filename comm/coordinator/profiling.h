#ifndef DYNDIST_PROFILING_H
#define DYNDIST_PROFILING_H

#include "comm/coordinator/exchange.h"

/* Profiles the present graph, with its samples shared among the shards, which must be current. Each
 * sample has a source, or NO_NODE. Unless it is null or has no limit, the scouting is done too. */
void sample_graph(Exchange *exchange, const uint64_t *sources, bool is_thorough, Profile *profile,
                  Scouting *scouting);

#endif
