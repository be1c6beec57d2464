#ifndef DYNDIST_PROFILING_H
#define DYNDIST_PROFILING_H

#include "comm/executor/executor.h"

/* Profiles the present graph, with its samples shared among the ranks. Each sample has a source, or
 * NO_NODE. */
void sample_graph(Executor *executor, const uint64_t *sources, Profile *profile);

#endif
