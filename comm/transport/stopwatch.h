/* Divides a rank's time among what it does. No answer depends on a clock. */
#ifndef DYNDIST_STOPWATCH_H
#define DYNDIST_STOPWATCH_H

#include "engine/base/machine.h"

typedef enum {
  ACTIVITY_CALLER, /* between calls; in the program, reading operations and writing answers */
  ACTIVITY_LOAD,
  ACTIVITY_PLAN, /* recording updates, planning, routing and merging */
  ACTIVITY_COVERS,
  ACTIVITY_SPLIT,
  ACTIVITY_TREES,
  ACTIVITY_SEARCH,
  ACTIVITY_WAIT, /* for messages and for other ranks */
  ACTIVITIES
} Activity;

typedef struct {
  double seconds[ACTIVITIES];
  double since;
  Activity activity;
} Stopwatch;

static inline Stopwatch stopwatch_start(Activity activity) {
  return (Stopwatch){.since = machine_seconds(), .activity = activity};
}

/* Returns the activity that it ends. */
static inline Activity stopwatch_switch(Stopwatch *watch, Activity activity) {
  const double now = machine_seconds();
  const Activity ended = watch->activity;
  watch->seconds[ended] += now - watch->since;
  watch->since = now;
  watch->activity = activity;
  return ended;
}

#endif
