/* Memory for large arrays, on huge pages from its first byte. That spares random reads most misses
 * of the TLB, and the first use most faults; malloc would leave up to 2 MiB at each end on small
 * pages. */
#ifndef DYNDIST_MAPPING_H
#define DYNDIST_MAPPING_H

#include <stddef.h>

enum { HUGE_PAGE = 2 << 20 };

typedef struct {
  void *at; /* null when out of memory */
  size_t bytes;
} Mapping;

/* The bytes to map for an array of this size, or 0 if malloc serves it as well. */
size_t mapping_size_for(size_t bytes);

/* These two take such a size. New memory is zeroed. If the second fails, the mapping stays. */
Mapping mapping_create(size_t bytes);
Mapping mapping_grow(Mapping mapping, size_t bytes);

/* Cuts whole huge pages off the front of a mapping, for at least this size. One that is too short
 * is grown, and used up. If that fails, it stays. */
Mapping mapping_cut(Mapping *from, size_t bytes);

void mapping_destroy(Mapping mapping);

/* Has the system back these bytes with memory now, by writing zeros to some. */
static inline void touch_pages(char *first, size_t bytes) {
  enum { SMALL_PAGE = 4096 };
  for (size_t at = 0; at < bytes; at += SMALL_PAGE) first[at] = 0;
}

#endif
