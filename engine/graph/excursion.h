/* One cell's part of a timeline, as a timeline of its own. It has only the changes at the cell's
 * nodes, and moves only their lists in a thread's view; so a tree inside the cell pays nothing for
 * what changes elsewhere.
 *
 * It may also run backward from its end. Deletions are then insertions, which cost a tree far
 * less. */
#ifndef DYNDIST_EXCURSION_H
#define DYNDIST_EXCURSION_H

#include "engine/graph/sites.h"

/* Zeroed at first, and reused. */
typedef struct {
  Timeline local;
  View *borrowed;
  Time start; /* of the whole timeline, at local time 0 */
  bool is_backward;
  Words steps; /* by local time: the most steps from the start that are still at it */
} Excursion;

/* Borrows the thread's view, for the times from `from` to `to`. It is left at `to`. The sites are
 * of the fence's places, and may be any or none. */
void excursion_begin(Excursion *excursion, Timeline *timeline, uint32_t thread, Fence fence,
                     const Sites *sites, Time from, Time to);

/* Just after it has begun: turns it round, if most of its changes delete an edge or make one
 * heavier. Returns whether it did. */
bool excursion_try_reversing(Excursion *excursion);

static inline uint64_t excursion_steps_to(const Excursion *excursion, Time time) {
  return excursion->is_backward ? excursion->start - time : time - excursion->start;
}

/* The local time at `time`, which is known to be at least `earlier`. */
static inline Time excursion_time(const Excursion *excursion, Time earlier, Time time) {
  while (excursion->steps.at[earlier] < excursion_steps_to(excursion, time)) earlier++;
  return earlier;
}

/* Whether `time`, which is not before the local time, is still at it. */
static inline bool excursion_lasts(const Excursion *excursion, Time local, Time time) {
  return excursion_steps_to(excursion, time) <= excursion->steps.at[local];
}

/* The last time of the whole timeline that is at this local time, on a forward excursion. */
static inline Time excursion_whole_time(const Excursion *excursion, Time local) {
  return excursion->start + excursion->steps.at[local];
}

void excursion_end(Excursion *excursion);

#endif
