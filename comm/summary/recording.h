/* Writes the temporal graph of an oracle's network. The feed carries out each update, and the
 * temporal graph takes down what came of it, so the two never differ on what an operation means. */
#ifndef DYNDIST_RECORDING_H
#define DYNDIST_RECORDING_H

#include "comm/feed/network.h"
#include "engine/summary/temporal_graph.h"

/* A temporal graph has its zones first, and no arrivals. */
typedef struct {
  Nodes numbers; /* in the temporal graph, by the graph's node; empty if they are the same */
  Node zone_count;
} Recording;

/* Of the network as it is now. */
TemporalGraph recording_begin(Recording *recording, Network *network);

/* By the temporal graph's nodes. */
Words recording_names(const Recording *recording, const Network *network);

/* Takes down an update that has just been made. */
void recording_add(const Recording *recording, TemporalGraph *temporal, Network *network,
                   const dyndist_op *op, bool is_idle);

#endif
