/* The sum behind the robustness R of Schneider and others (PNAS 2011): the largest component's
 * share of the nodes, after each update. Components are as in reach.h, and a removed node is none.
 *
 * It halves the span of updates recursively. In a span, the components of the edges that last
 * throughout are contracted. An edge is dropped if it is on no cycle even among all edges of the
 * span, or in a component that is too small to be the largest. With T updates that takes
 * O((m + T) log T); but up to O(mT) for a directed graph that both gains and loses edges. */
#ifndef DYNDIST_ROBUSTNESS_H
#define DYNDIST_ROBUSTNESS_H

#include "engine/summary/temporal_graph.h"

double temporal_sum_largest_shares(const TemporalGraph *temporal);

#endif
