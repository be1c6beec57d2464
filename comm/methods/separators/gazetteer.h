/* The smallest cell that holds each block of nodes, in a table that stays in cache. It locates most
 * far pairs. A later split or arrival leaves it true, but a merge does not. */
#ifndef DYNDIST_GAZETTEER_H
#define DYNDIST_GAZETTEER_H

#include "engine/separators/dissection.h"

enum { GAZETTEER_BLOCK = 64 };

/* Zeroed or with no blocks, it knows nothing. */
typedef struct {
  VECTOR(Place) blocks; /* the top cell if any of a block's nodes is nowhere */
} Gazetteer;

static inline void gazetteer_compile(Gazetteer *gazetteer, const Dissection *dissection) {
  RESIZE(gazetteer->blocks, dissection->places.count / GAZETTEER_BLOCK);
  for (size_t block = 0; block < gazetteer->blocks.count; block++) {
    const Place *places = dissection->places.at + block * GAZETTEER_BLOCK;
    Place least = *places, greatest = *places;
    for (size_t i = 1; i < GAZETTEER_BLOCK; i++) {
      least = MIN(least, places[i]);
      greatest = MAX(greatest, places[i]);
    }
    gazetteer->blocks.at[block] = least == NOWHERE ? TOP_PLACE : place_common(least, greatest);
  }
}

/* The smallest cell that holds both, or NOWHERE if it cannot tell. */
static inline Place gazetteer_locate(const Gazetteer *gazetteer, Node x, Node y) {
  if (MAX(x, y) / GAZETTEER_BLOCK >= gazetteer->blocks.count) return NOWHERE;
  const Place a = gazetteer->blocks.at[x / GAZETTEER_BLOCK],
              b = gazetteer->blocks.at[y / GAZETTEER_BLOCK];
  const Place common = place_common(a, b);
  /* Which it is cannot be predicted, so that is no branch. */
  return common & -(Place)((common != a) & (common != b));
}

#endif
