/* Finds the queries whose ends a separator parts. They are put off until the window closes: a later
 * split does not concern them, and a bundle that has them all need be built only once. */
#ifndef DYNDIST_PARTING_H
#define DYNDIST_PARTING_H

#include "comm/coordinator/method.h"
#include "comm/methods/separators/docket.h"
#include "comm/methods/separators/editor.h"
#include "comm/methods/separators/gazetteer.h"
#include "comm/methods/separators/strays.h"

typedef struct {
  uint32_t query;
  Place place; /* of its smallest cell */
} Unparted;

typedef struct {
  Stage *stage;
  const Editor *editor;
  Strays *strays;
  Gazetteer gazetteer;
  size_t compiling_due; /* in so many more unknown queries; 0 while it is up to date */
  /* Of the open queries that were last located. */
  VECTOR(Place) places;
  Indices unknown; /* to the gazetteer */
  VECTOR(Unparted) unparted;
  CellCounts parted;
  bool leaves_few;
} Parting;

/* For while the top cell is split. */
size_t parting_window_size(const Stage *stage, bool rebuilds_trees);
void parting_widen_window(const Parting *parting, bool rebuilds_trees);

/* After cells have been split; and after some have been merged. */
void parting_follow_cells(Parting *parting);
void parting_forget_cells(Parting *parting);

/* Moves the parted queries from the window's open list to the docket, and perhaps the others to the
 * strays. The top cell must be split.
 */
void parting_put_off(Parting *parting, const SplitPlan *plan, Docket *docket);

/* Charges the queries that were last located to their cells, once those left open are answered. */
void parting_charge(const Parting *parting, SplitPlan *plan);

#endif
