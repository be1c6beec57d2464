#include "comm/matrix/ends.h"

static void group_by_top(Ends *e) {
  EXTEND(e->starts, e->tops.count + 2, 0);
  RESIZE(e->members, e->ends.count);
  for (size_t i = 0; i < e->ends.count; i++)
    if (e->ends.at[i].top != NO_TOP) e->starts.at[e->ends.at[i].top + 2]++;
  for (size_t top = 0; top < e->tops.count; top++) e->starts.at[top + 2] += e->starts.at[top + 1];
  for (uint32_t i = 0; i < e->ends.count; i++)
    if (e->ends.at[i].top != NO_TOP) e->members.at[e->starts.at[e->ends.at[i].top + 1]++] = i;
}

Ends ends_of(const Feed *feed, const dyndist_node *names, size_t count, Direction direction) {
  Ends e = {0};
  uint32_t *marks = allocate_sparse(names_count(&feed->names), sizeof *marks);
  RESIZE(e.ends, count);
  for (size_t i = 0; i < count; i++) {
    const Node named = names_find(&feed->names, names[i]);
    const Node node = direction == INWARD ? feed_arrival(feed, named) : named,
               top = pendants_top(&feed->pendants, node);
    if (node != NO_NODE && !marks[top]) marks[top] = (uint32_t)PUSH(e.tops, top) + 1;
    e.ends.at[i] = (End){node, node == NO_NODE ? NO_TOP : marks[top] - 1,
                         pendants_weigh_climb(&feed->pendants, node, top, direction)};
  }
  release(marks);
  group_by_top(&e);
  return e;
}

void ends_release(Ends *ends) {
  RELEASE(ends->ends);
  RELEASE(ends->tops);
  RELEASE(ends->starts);
  RELEASE(ends->members);
}
