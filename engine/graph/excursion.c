#include "engine/graph/excursion.h"

void excursion_begin(Excursion *excursion, Timeline *timeline, uint32_t thread, Fence fence,
                     Time from) {
  const Time now = timeline_now(timeline);
  Timeline *local = &excursion->local;
  local->journal.count = excursion->times.count = 0;
  for (Time time = from; time < now; time++) {
    const Change *whole = timeline_change(timeline, time);
    const bool has_u = fence_holds(fence, whole->u), has_v = fence_holds(fence, whole->v);
    if (!(has_u | has_v)) continue;
    Change change = *whole;
    if (!has_u) change.u_slot = NO_SLOT;
    if (!has_v) change.v_slot = NO_SLOT;
    PUSH(local->journal, change);
    PUSH(excursion->times, time);
  }
  PUSH(excursion->times, UINT64_MAX);
  excursion->borrowed = &timeline->views[thread];
  excursion->view.graph = *timeline_seek(timeline, thread, now);
  excursion->view.time = local->journal.count;
  local->views = &excursion->view;
  local->view_count = 1;
}

void excursion_end(Excursion *excursion) {
  excursion->borrowed->graph = *timeline_present(&excursion->local);
}
