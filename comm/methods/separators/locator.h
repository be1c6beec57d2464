/* Finds the smallest cell that holds both ends of each probe, and whether its separator parts
 * them. */
#ifndef DYNDIST_LOCATOR_H
#define DYNDIST_LOCATOR_H

#include "comm/methods/separators/docket.h"
#include "comm/methods/separators/editor.h"
#include "comm/methods/separators/gazetteer.h"

/* Zeroed but for the editor. */
typedef struct {
  const Editor *editor;
  Gazetteer gazetteer;
  size_t compiling_due; /* in so many more unknown probes; 0 while it is up to date */
  /* Of the probes that were last placed. */
  VECTOR(DistrictId) districts; /* beside them; NO_DISTRICT unless it is parted */
  Indices unparted;             /* their positions */
  CellCounts parted;
} Locator;

/* After cells have been split; and after some have been merged. */
void locator_follow_cells(Locator *locator);
void locator_forget_cells(Locator *locator);

/* Gives each probe the place that it had at its time, which counts from `start`; or NOWHERE if its
 * ends are the same. The probes are in order. */
void locator_place(Locator *locator, Time start, CellProbe *probes, size_t count);

#endif
