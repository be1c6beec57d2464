/* One cell's part of a timeline, as a timeline of its own. It has only the changes at the cell's
 * nodes, and moves only their lists in a thread's view; so a tree inside the cell pays nothing for
 * what changes elsewhere. */
#ifndef DYNDIST_EXCURSION_H
#define DYNDIST_EXCURSION_H

#include "engine/graph/place.h"
#include "engine/graph/timeline.h"

/* Zeroed at first, and reused. */
typedef struct {
  Timeline local; /* with one view */
  View view;
  View *borrowed;
  Words times; /* beside the local journal: when each change was made. UINT64_MAX follows */
} Excursion;

/* Borrows the thread's view, for the times from `from` on. That is local time 0. */
void excursion_begin(Excursion *excursion, Timeline *timeline, uint32_t thread, Fence fence,
                     Time from);

/* The local time at `time`, which is known to be at least `earlier`. */
static inline Time excursion_time(const Excursion *excursion, Time earlier, Time time) {
  while (excursion->times.at[earlier] < time) earlier++;
  return earlier;
}

/* The last time of the whole timeline that is at this local time. */
static inline Time excursion_lasts_to(const Excursion *excursion, Time local) {
  return excursion->times.at[local];
}

void excursion_end(Excursion *excursion);

#endif
