/* Nested cells and their separators (Koehler, Farhan and Wang's stable tree hierarchy).
 *
 * Invariant: an edge between the two halves of a cell, or between one and the cell's outside, has
 * an end that is a center of that cell or of one around it. That holds for all edges that exist at
 * any time of the window. A node that has had no edge since the top cell was split is NOWHERE.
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

/* How many queries have each cell as their smallest. Zeroed at first. */
typedef struct {
  Indices counts; /* by cell */
  Indices cells;  /* those with any */
} CellCounts;

static inline void cell_counts_fit(CellCounts *counts, const Dissection *dissection) {
  EXTEND(counts->counts, dissection->cells.count, 0);
}

static inline void cell_counts_add(CellCounts *counts, CellId cell, uint32_t count) {
  if (!counts->counts.at[cell]) PUSH(counts->cells, cell);
  counts->counts.at[cell] += count;
}

static inline void cell_counts_clear(CellCounts *counts) {
  while (counts->cells.count) counts->counts.at[counts->cells.at[--counts->cells.count]] = 0;
}

/* The cell whose separator a new edge between two placed nodes would evade, or NOWHERE. */
Place dissection_crossed_by(const Dissection *dissection, Node u, Node v);

#endif
