/* The district of each block of nodes, in a table that stays in cache. It finds the separator that
 * parts most far pairs. A later split or arrival leaves it true, but a merge does not. */
#ifndef DYNDIST_GAZETTEER_H
#define DYNDIST_GAZETTEER_H

#include "comm/methods/separators/district.h"
#include "engine/separators/dissection.h"

enum { GAZETTEER_BLOCK = 64 };

/* Zeroed, it knows nothing. */
typedef struct {
  VECTOR(DistrictId) blocks; /* NO_DISTRICT if any of a block's nodes is nowhere */
  /* The district that has one of the two in each half, or else NO_DISTRICT. */
  DistrictId parting[DISTRICTS][DISTRICTS];
  Place places[DISTRICTS];
} Gazetteer;

void gazetteer_compile(Gazetteer *gazetteer, const Dissection *dissection);

static inline void gazetteer_forget(Gazetteer *gazetteer) { gazetteer->blocks.count = 0; }

/* Comes before new nodes are looked up. */
static inline void gazetteer_fit(Gazetteer *gazetteer, const Dissection *dissection) {
  EXTEND(gazetteer->blocks, dissection->places.count / GAZETTEER_BLOCK + 1, NO_DISTRICT);
}

/* The district whose separator parts them, or NO_DISTRICT if it cannot tell. The blocks are its
 * own, which a loop keeps at hand. */
static inline DistrictId gazetteer_district(const Gazetteer *gazetteer, const DistrictId *blocks,
                                            Node x, Node y) {
  return gazetteer->parting[blocks[x / GAZETTEER_BLOCK]][blocks[y / GAZETTEER_BLOCK]];
}

#endif
