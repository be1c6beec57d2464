/* Finds the smallest cell that holds both ends of each open query, and sums the ranks' counts. */
#ifndef DYNDIST_LOCATOR_H
#define DYNDIST_LOCATOR_H

#include "comm/executor/method.h"

/* Zeroed at first, and reused. */
typedef struct {
  Indices unparted;  /* this rank's open queries that no separator parts, in order */
  CellCounts parted; /* all ranks' other ones, by the split cell */
  CellCounts whole;  /* and their unparted ones */
  uint64_t parted_count, unparted_count;
  CellCounts own;
  Words message;
  Inbox counts;
} Locator;

/* For all the window's open queries. */
void locator_begin(Locator *locator, Stage *stage);

/* For those that were not parted, once cells have been split. */
void locator_go_on(Locator *locator, Stage *stage);

#endif
