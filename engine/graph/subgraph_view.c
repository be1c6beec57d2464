#include "engine/graph/subgraph_view.h"

static void pick_changes(SubgraphView *subgraph, const Timeline *timeline, CellMask cell_mask,
                         Sites sites, Time from, Time to) {
  for (Time time = from; time < to; time++) {
    bool has_u = true, has_v = true;
    if (cell_mask.places) {
      const Site site = time - sites.first < sites.list.count
                            ? sites.list.at[time - sites.first]
                            : site_of(timeline_change(timeline, time), cell_mask.places);
      has_u = place_holds(cell_mask.cell, site.u);
      has_v = place_holds(cell_mask.cell, site.v);
      if (!(has_u | has_v)) continue;
    }
    Change change = *timeline_change(timeline, time);
    if (!has_u) change.u_slot = NO_SLOT;
    if (!has_v) change.v_slot = NO_SLOT;
    PUSH(subgraph->local.update_log, change);
    PUSH(subgraph->steps, time - from);
  }
}

void subgraph_begin(SubgraphView *subgraph, Timeline *timeline, uint32_t thread, CellMask cell_mask,
                    const Sites *sites, Time from, Time to) {
  Timeline *local = &subgraph->local;
  local->update_log.count = subgraph->steps.count = 0;
  pick_changes(subgraph, timeline, cell_mask, *sites, from, to);
  PUSH(subgraph->steps, to - from);
  subgraph->start = from;
  subgraph->is_backward = false;
  timeline_seek(timeline, thread, to);
  subgraph->borrowed = timeline_view(timeline, thread);
  local->whole = (View){.graph = subgraph->borrowed->graph, .time = local->update_log.count};
}

static Change undoing(Change change) {
  return (Change){change.u, change.v, change.u_slot, change.v_slot, change.after, change.before};
}

bool subgraph_try_reversing(SubgraphView *subgraph) {
  if (!timeline_mostly_raises(&subgraph->local, 0, timeline_now(&subgraph->local))) return false;
  Change *changes = subgraph->local.update_log.at;
  uint64_t *steps = subgraph->steps.at;
  const size_t count = subgraph->local.update_log.count;
  for (size_t i = 0; 2 * i < count; i++) {
    const size_t mirror = count - 1 - i;
    const Change change = changes[i];
    const uint64_t step = steps[i];
    changes[i] = undoing(changes[mirror]);
    changes[mirror] = undoing(change);
    steps[i] = steps[count] - 1 - steps[mirror];
    steps[mirror] = steps[count] - 1 - step;
  }
  subgraph->start += steps[count];
  subgraph->is_backward = true;
  subgraph->local.whole.time = 0;
  return true;
}

void subgraph_end(SubgraphView *subgraph) {
  Timeline *local = &subgraph->local;
  subgraph->borrowed->graph =
      *timeline_seek(local, 0, subgraph->is_backward ? 0 : timeline_now(local));
}
