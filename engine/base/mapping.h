/* Memory for large arrays, on huge pages from its first byte. That spares random reads most misses
 * of the TLB, and the first use most faults; malloc would leave up to 2 MiB at each end on small
 * pages. */
#ifndef DYNDIST_MAPPING_H
#define DYNDIST_MAPPING_H

#include <stddef.h>

typedef struct {
  void *at; /* null when out of memory */
  size_t bytes;
} Mapping;

/* The bytes to map for an array of this size, or 0 if malloc serves it as well. */
size_t mapping_size_for(size_t bytes);

/* These two take such a size. New memory is zeroed. If the second fails, the mapping stays. */
Mapping mapping_create(size_t bytes);
Mapping mapping_grow(Mapping mapping, size_t bytes);

void mapping_destroy(Mapping mapping);

#endif
