/* Finds the queries whose ends a separator parts. They are put off until the window closes: a later
 * split does not concern them, and a bundle that has them all need be built only once. */
#ifndef DYNDIST_PARTING_H
#define DYNDIST_PARTING_H

#include "comm/coordinator/method.h"
#include "comm/methods/separators/editor.h"
#include "engine/separators/split_plan.h"

typedef struct {
  uint32_t query;
  Place place; /* of its smallest cell */
} Parted;
typedef VECTOR(Parted) PartedList;

typedef struct {
  Stage *stage;
  Editor *editor;
  PartedList waiting; /* in time order */
  /* Of the open queries that were last located: those left open, and how many each cell parts. */
  PartedList unparted;
  Indices parted_counts, parting_cells;
} Parting;

/* For while the top cell is split. */
void parting_widen_window(Stage *stage);

/* For the ranks that serve now: during a mission, rank 0 is alone and must soon deal again. */
void parting_set_stride(Stage *stage);

/* Takes the parted queries off the window's open list. The top cell must be split. */
void parting_put_off(Parting *parting, const SplitPlan *plan);

/* Charges the queries that were last located to their cells, once those left open are answered. */
void parting_charge(const Parting *parting, SplitPlan *plan);

static inline CellId parting_cell(const Parting *parting, Parted parted) {
  return dissection_cell(parting->editor->dissection, parted.place);
}

static inline Query *parting_query(const Parting *parting, Parted parted) {
  return &parting->stage->window.queries.at[parted.query];
}

#endif
