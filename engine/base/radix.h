/* A radix sort on the bytes in which the keys differ. qsort() would take a third of the time to
 * load a dense graph. */
#ifndef DYNDIST_RADIX_H
#define DYNDIST_RADIX_H

#include "engine/base/vector.h"

/* Returns `keys` or `spare`, whichever holds the result. */
const uint64_t *radix_sorted(uint64_t *keys, uint64_t *spare, uint32_t count);

void radix_sort(Words *keys);

#endif
