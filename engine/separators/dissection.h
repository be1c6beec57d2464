/* Nested cells and their separators (Koehler, Farhan and Wang's stable tree hierarchy).
 *
 * Invariant: an edge between the two halves of a cell, or between one and the cell's outside, has
 * an end that is a center of that cell or of one around it. A node that had no edge when the top
 * cell was split is NOWHERE, as are all its neighbours, until an edge joins them to a cell.
 *
 * Every rank has a copy, and changes it by the same edits. */
#ifndef DYNDIST_DISSECTION_H
#define DYNDIST_DISSECTION_H

#include "engine/graph/sites.h"
#include "engine/trees/bundle.h"

typedef uint32_t CellId;
#define TOP_CELL UINT32_C(0)

typedef struct {
  Place place;
  CellId parent;
  CellId halves; /* the first of two in a row; TOP_CELL if the cell is not split */
  uint32_t center_count;
  Node first_node, end_node; /* around all that have been placed in it */
  VECTOR(Roots) bundles;     /* its centers, each bundle's from lane 0 on */
} Cell;

enum { SHORTCUT_BITS = 12 };

typedef struct {
  VECTOR(Place) places; /* by node: its smallest cell. A separator's nodes are in neither half */
  Sites sites;          /* of the last round's changes, until the next edit */
  VECTOR(Cell) cells;
  Indices spare_halves;
  Table center_depths;                  /* by center: the depth of its outermost cell */
  CellId shortcuts[1 << SHORTCUT_BITS]; /* by the top bits of a place, if it has no others */
} Dissection;

typedef enum {
  EDIT_SPLIT,  /* gives the cell two empty halves */
  EDIT_PLACE,  /* moves `count` nodes from `node` on to the place */
  EDIT_CENTER, /* makes `node` a center of the cell, in its bundle number `count` */
  EDIT_MERGE,  /* undoes the cell's split */
} EditKind;

typedef struct {
  EditKind kind;
  Place place;
  Node node;
  uint32_t count;
} Edit;
typedef VECTOR(Edit) Edits;

/* One cell, and no node in it. */
Dissection *dissection_create(void);
void dissection_grow(Dissection *dissection, Node node_count);
void dissection_apply(Dissection *dissection, Edit edit);

/* For edits from a file. */
bool dissection_can_apply(const Dissection *dissection, Edit edit, uint32_t most_lanes);

/* Appends the edits that make a new dissection into this one. */
void dissection_describe(const Dissection *dissection, Edits *edits);

/* Appends an EDIT_PLACE, or lengthens the last. */
static inline void edits_place(Edits *edits, Node node, Place place) {
  Edit *last = edits->count ? &edits->at[edits->count - 1] : &(Edit){.kind = EDIT_MERGE};
  if (last->kind == EDIT_PLACE && last->place == place && last->node + last->count == node)
    last->count++;
  else
    PUSH(*edits, (Edit){EDIT_PLACE, place, node, 1});
}

/* The smallest cell that holds the place, which is not NOWHERE. O(its depth). */
CellId dissection_descend(const Dissection *dissection, Place place);

/* The cell at a place that has one; TOP_CELL for NOWHERE. */
static inline CellId dissection_cell(const Dissection *dissection, Place place) {
  return place << SHORTCUT_BITS ? dissection_descend(dissection, place)
                                : dissection->shortcuts[place >> (32 - SHORTCUT_BITS)];
}

static inline bool dissection_is_split(const Dissection *dissection, CellId cell) {
  return dissection->cells.at[cell].halves != TOP_CELL;
}

/* All nodes of a cell that is not split are among these. Those of the top one are nowhere. */
static inline Span dissection_extent(const Dissection *dissection, CellId cell) {
  const Cell *shape = &dissection->cells.at[cell];
  return cell == TOP_CELL ? (Span){0, dissection->places.count}
                          : (Span){shape->first_node, shape->end_node};
}

/* The cell whose separator a new edge between two placed nodes would evade, or NOWHERE. */
Place dissection_crossed_by(const Dissection *dissection, Node u, Node v);

/* Of the centers on shortest paths, the one with the least rank decides the path. */
static inline uint64_t center_rank(uint32_t depth, Node center) { return pair_key(depth, center); }

static inline uint64_t dissection_rank(const Dissection *dissection, Node node) {
  return center_rank(table_get(&dissection->center_depths, node), node);
}

#endif
