/* Exact probes. Each is a search from both ends, unless its x belongs to a run of LANES nodes whose
 * searches have already cost more than their trees would. Those are then cached, for as long as
 * they pay. Both give the true distance, so this choice is the shard's own. */
#ifndef DYNDIST_SEARCHING_H
#define DYNDIST_SEARCHING_H

#include "engine/shard/shard.h"

/* The round has no tasks, and its probes are in time order. Its results are Weights: NO_WEIGHT
 * from the probe's limit up, which a weighted graph ignores. Trees are cached only in hops, and
 * only if they have a price. Returns the arcs that the searches scanned. */
uint64_t shard_search(Shard *shard, const Round *round, TimelineId timeline, BundlePrice price);

/* The arcs that one search scans. */
uint64_t shard_measure_search(Shard *shard, uint32_t thread, const Graph *graph, End x, End y);

#endif
