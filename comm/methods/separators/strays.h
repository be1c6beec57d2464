/* Where separators part nearly all queries, the few others are put off too, and searched together:
 * on the side, if one rank can keep up. The plan learns their distances late, but within their
 * epoch, so it is the same. */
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

/* For one of the window's packed queries. */
static inline void strays_add(Strays *strays, CellProbe probe, uint32_t ticket) {
  PUSH(strays->unsent, (LeftOver){probe, ticket, NO_LEVEL});
}

/* Once the method has seen a stride: sends them off, searches them, or has them wait. */
void strays_pass_on(Strays *strays);

/* Settles all. It comes before an epoch or the window ends. */
void strays_gather(Strays *strays);

#endif
