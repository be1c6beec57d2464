#ifndef DYNDIST_SAMPLING_H
#define DYNDIST_SAMPLING_H

#include "engine/shard/shard.h"

/* Fills samples of the present graph, whose indices and sources are set. */
void shard_sample(Shard *shard, Level deepest, ProfileSample *samples, size_t count);

#endif
