/* How a scale's round is cut in time, so that its workers finish together. */
#ifndef DYNDIST_SLICING_H
#define DYNDIST_SLICING_H

#include "comm/coordinator/method.h"

typedef struct {
  uint32_t all;  /* the slices of every bundle */
  uint32_t tail; /* or of those that do not share out evenly; else 0 */
} Slicing;

/* For the window's open queries. */
Slicing slicing_for(const Stage *stage, uint32_t slot, bool asks_all);

#endif
