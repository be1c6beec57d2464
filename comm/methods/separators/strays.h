/* Where separators part nearly all queries and rank 0 only deals, the few others are searched on
 * the side. The plan learns their distances late, but within their epoch, so it is the same. */
#ifndef DYNDIST_STRAYS_H
#define DYNDIST_STRAYS_H

#include "comm/coordinator/method.h"
#include "comm/coordinator/side_search.h"
#include "engine/separators/split_plan.h"

typedef struct {
  Stage *stage;
  SplitPlan *plan;
  const Dissection *dissection;
  LeftOvers unsent;
  SideSearch side;
} Strays;

/* Puts off one of the window's queries, whose smallest cell is at the place. */
void strays_add(Strays *strays, uint32_t query, Place place);

/* Sends the new ones, if the last are back. */
void strays_pass_on(Strays *strays);

/* Settles all. It comes before an epoch or the window ends. */
void strays_gather(Strays *strays);

#endif
