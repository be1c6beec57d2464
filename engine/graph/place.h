/* A place names a cell of a nested dissection by its position in the binary tree of cells, read
 * from left to right. So a cell and all cells inside it have one range of places. */
#ifndef DYNDIST_PLACE_H
#define DYNDIST_PLACE_H

#include "engine/graph/graph.h"

typedef uint32_t Place;

#define NOWHERE UINT32_C(0)
#define TOP_PLACE (UINT32_C(1) << 31)
enum { DEEPEST_CELL = 31 };

static inline uint32_t place_reach(Place place) { return place & -place; }
static inline uint32_t place_depth(Place place) { return 31 - (uint32_t)__builtin_ctz(place); }

static inline Place place_child(Place place, uint32_t side) {
  return side ? place + place_reach(place) / 2 : place - place_reach(place) / 2;
}

static inline bool place_holds(Place outer, Place inner) {
  return inner - (outer - place_reach(outer)) - 1 < 2 * place_reach(outer) - 1;
}

/* The smallest cell that holds both, or NOWHERE if either is. */
static inline Place place_common(Place a, Place b) {
  const uint32_t reach = TOP_PLACE >> __builtin_clz((a ^ b) | place_reach(a) | place_reach(b) | 1);
  return a && b ? (a & -reach) | reach : NOWHERE;
}

/* The nodes of one cell. Zeroed, it holds all nodes. */
typedef struct {
  const Place *places; /* by node */
  Place cell;
} CellMask;

static inline bool cell_mask_holds(CellMask cell_mask, Node node) {
  return !cell_mask.places || place_holds(cell_mask.cell, cell_mask.places[node]);
}

#endif
