/* Writes the story of an oracle's network. The feed carries out each update, and the story takes
 * down what came of it, so the two never differ on what an operation means. */
#ifndef DYNDIST_RECORDING_H
#define DYNDIST_RECORDING_H

#include "comm/coordinator/feed.h"
#include "engine/summary/story.h"

/* A story has its zones first, and no arrivals. */
typedef struct {
  Nodes numbers; /* in the story, by the graph's node; empty if there are no zones */
  Node zone_count;
} Recording;

/* Of the network as it is now, hanging trees included. */
Story recording_begin(Recording *recording, Feed *feed);

/* A random word for each node, which follows from its name and not from its number. */
Words recording_lots(const Recording *recording, const Feed *feed);

/* As feed_ops(), but it passes over queries. */
void recording_add(const Recording *recording, Story *story, Feed *feed, const dyndist_op *ops,
                   const Weight *weights, size_t count, dyndist_results *results, Failure *refusal);

#endif
