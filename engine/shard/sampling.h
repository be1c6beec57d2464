#ifndef DYNDIST_SAMPLING_H
#define DYNDIST_SAMPLING_H

#include "engine/shard/cells.h"

/* Fills samples of the present graph, whose indices and sources are set. If the scouting has a
 * limit, one thread does that meanwhile. */
void shard_sample(Shard *shard, Level deepest, ProfileSample *samples, size_t count,
                  Scouting *scouting);

#endif
