#include "engine/graph/excursion.h"

static void pick_changes(Excursion *excursion, const Timeline *timeline, Fence fence, Sites sites,
                         Time from, Time to) {
  for (Time time = from; time < to; time++) {
    bool has_u = true, has_v = true;
    if (fence.places) {
      const Site site = time - sites.first < sites.list.count
                            ? sites.list.at[time - sites.first]
                            : site_of(timeline_change(timeline, time), fence.places);
      has_u = place_holds(fence.cell, site.u);
      has_v = place_holds(fence.cell, site.v);
      if (!(has_u | has_v)) continue;
    }
    Change change = *timeline_change(timeline, time);
    if (!has_u) change.u_slot = NO_SLOT;
    if (!has_v) change.v_slot = NO_SLOT;
    PUSH(excursion->local.journal, change);
    PUSH(excursion->steps, time - from);
  }
}

void excursion_begin(Excursion *excursion, Timeline *timeline, uint32_t thread, Fence fence,
                     const Sites *sites, Time from, Time to) {
  Timeline *local = &excursion->local;
  local->journal.count = excursion->steps.count = 0;
  pick_changes(excursion, timeline, fence, *sites, from, to);
  PUSH(excursion->steps, to - from);
  excursion->start = from;
  excursion->is_backward = false;
  timeline_seek(timeline, thread, to);
  excursion->borrowed = timeline_view(timeline, thread);
  local->whole = (View){.graph = excursion->borrowed->graph, .time = local->journal.count};
}

static Change undoing(Change change) {
  return (Change){change.u, change.v, change.u_slot, change.v_slot, change.after, change.before};
}

bool excursion_try_reversing(Excursion *excursion) {
  if (!timeline_mostly_raises(&excursion->local, 0, timeline_now(&excursion->local))) return false;
  Change *changes = excursion->local.journal.at;
  uint64_t *steps = excursion->steps.at;
  const size_t count = excursion->local.journal.count;
  for (size_t i = 0; 2 * i < count; i++) {
    const size_t mirror = count - 1 - i;
    const Change change = changes[i];
    const uint64_t step = steps[i];
    changes[i] = undoing(changes[mirror]);
    changes[mirror] = undoing(change);
    steps[i] = steps[count] - 1 - steps[mirror];
    steps[mirror] = steps[count] - 1 - step;
  }
  excursion->start += steps[count];
  excursion->is_backward = true;
  excursion->local.whole.time = 0;
  return true;
}

void excursion_end(Excursion *excursion) {
  Timeline *local = &excursion->local;
  excursion->borrowed->graph =
      *timeline_seek(local, 0, excursion->is_backward ? 0 : timeline_now(local));
}
