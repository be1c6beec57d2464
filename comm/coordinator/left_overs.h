/* Queries that were put off, and must be searched after all. */
#ifndef DYNDIST_LEFT_OVERS_H
#define DYNDIST_LEFT_OVERS_H

#include "comm/coordinator/searches.h"

typedef struct {
  CellProbe probe;
  uint32_t ticket;
  Level upper;
} LeftOver;
typedef VECTOR(LeftOver) LeftOvers;

/* Settles these queries of the searches' window, which are in order, and has none of the window's
 * open. Sets each one's `upper` to the hops that a plan takes its distance for. */
void left_overs_search(Searches *searches, const Profile *profile, LeftOver *left, size_t count);

#endif
