/* Finds the queries whose ends a separator parts. They are put off until the window closes: a later
 * split does not concern them, and a bundle that has them all need be built only once. */
#ifndef DYNDIST_PARTING_H
#define DYNDIST_PARTING_H

#include "comm/coordinator/method.h"
#include "comm/methods/separators/docket.h"
#include "comm/methods/separators/locator.h"
#include "comm/methods/separators/strays.h"

typedef struct {
  Stage *stage;
  SplitPlan *plan;
  Strays *strays;
  Locator locator;
  CellProbes probes; /* beside the window's open list */
} Parting;

/* For while the top cell is split. */
size_t parting_window_size(const Stage *stage, bool rebuilds_trees);
void parting_widen_window(const Parting *parting, bool rebuilds_trees);

/* After cells have been merged. */
void parting_forget_cells(Parting *parting);

/* Moves the parted queries, fresh or open, to the docket, and the other fresh ones to the strays.
 * The top cell must be split. */
void parting_put_off(Parting *parting, Docket *docket);

/* Charges the queries that were open to their cells, once those left so are answered. */
void parting_charge(const Parting *parting);

#endif
