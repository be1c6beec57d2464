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

static void add_end(Ends *e, uint32_t *marks, End end, Node top) {
  if (end.node != NO_NODE && !marks[top]) marks[top] = (uint32_t)PUSH(e->tops, top) + 1;
  end.top = end.node == NO_NODE ? NO_TOP : marks[top] - 1;
  PUSH(e->ends, end);
}

Ends ends_of(const Network *network, const dyndist_node *names, size_t count, Direction direction) {
  const Pendants *pendants = &network->updates.pendants;
  Ends e = {0};
  uint32_t *marks = allocate_sparse(names_count(&network->names), sizeof *marks);
  for (size_t i = 0; i < count; i++) {
    const Node named = names_find(&network->names, names[i]);
    const Node node = direction == INWARD ? network_arrival(network, named) : named,
               top = pendants_top(pendants, node);
    add_end(&e, marks, (End){node, 0, pendants_weigh_climb(pendants, node, top, direction)}, top);
  }
  release(marks);
  group_by_top(&e);
  return e;
}

Ends ends_part(const Ends *all, Span positions, Node node_count) {
  Ends e = {0};
  uint32_t *marks = allocate_sparse(node_count, sizeof *marks);
  for (size_t i = positions.first; i < positions.end; i++)
    add_end(&e, marks, all->ends.at[i], ends_top(all, i));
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
