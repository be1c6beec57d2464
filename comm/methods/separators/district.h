/* The outer cells are districts, numbered as in a heap. */
#ifndef DYNDIST_DISTRICT_H
#define DYNDIST_DISTRICT_H

#include "engine/graph/place.h"

typedef uint8_t DistrictId;
enum { NO_DISTRICT, TOP_DISTRICT, DEEPEST_DISTRICT = 5, DISTRICTS = 2 << DEEPEST_DISTRICT };

/* Of any cell, by the same rule. */
static inline uint32_t place_number(Place place) {
  return (uint32_t)((UINT64_C(1) << 32 | place) >> (32 - place_depth(place)));
}

/* The smallest that holds the place, down to this depth. */
static inline DistrictId district_of(Place place, uint32_t deepest) {
  return (DistrictId)((UINT64_C(1) << 32 | place) >> (32 - MIN(place_depth(place), deepest)));
}

static inline Place district_place(uint32_t district) {
  return (2 * district + 1) << __builtin_clz(district);
}

#endif
