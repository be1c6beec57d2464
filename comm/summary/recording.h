/* Writes the story of an oracle's graph. The feed carries out each update, and the story takes down
 * what came of it, so the two never differ on what an operation means. */
#ifndef DYNDIST_RECORDING_H
#define DYNDIST_RECORDING_H

#include "comm/coordinator/feed.h"
#include "engine/summary/story.h"

/* Of the graph as it is now, hanging trees included. */
Story recording_begin(Feed *feed);

/* A random word for each node, which follows from its name and not from its number. */
Words recording_lots(const Feed *feed);

/* As feed_ops(), but it passes over queries. */
void recording_add(Story *story, Feed *feed, const dyndist_op *ops, const Weight *weights,
                   size_t count, dyndist_results *results, Failure *refusal);

#endif
