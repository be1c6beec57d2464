#include "comm/matrix/rows.h"

/* With fewer hits than this part of the tops, sorting them beats a pass over all targets. */
enum { SPARSE_PART = 32 };

void row_finish(Matrix *m, size_t from) {
  if (!m->order.receiver(m->order.context, from, m->row.at, m->row.count))
    fail(STATUS_RESOURCES, "the receiver could not take the distances");
  m->row.count = 0;
}

/* Two ends in one hanging tree may meet below its top. */
static inline void add_entry(Matrix *m, const End *source, Node source_top, size_t to,
                             Weight between_tops) {
  const End *target = &m->targets.ends.at[to];
  Weight climbs = weight_sum(source->climb, target->climb);
  if (!between_tops && climbs && ends_top(&m->targets, to) == source_top) {
    Node x = source->node, y = target->node;
    pendants_leave(&m->feed->network.updates.pendants, &x, &y);
    climbs =
        pendants_weigh_climbs(&m->feed->network.updates.pendants, source->node, x, y, target->node);
  }
  row_add(m, to, weight_sum(between_tops, climbs));
}

static int by_position(const void *a, const void *b) {
  return ORDER(((const dyndist_entry *)a)->to, ((const dyndist_entry *)b)->to);
}

void row_from_hits(Matrix *m, size_t from, const Hit *hits, size_t count) {
  const Ends *targets = &m->targets;
  const End source = m->sources.ends.at[from];
  const Node top = ends_top(&m->sources, from);
  if (m->order.within != NO_WEIGHT && count < targets->tops.count / SPARSE_PART) {
    for (size_t i = 0; i < count; i++)
      for (uint32_t at = targets->starts.at[hits[i].goal];
           at < targets->starts.at[hits[i].goal + 1]; at++)
        add_entry(m, &source, top, targets->members.at[at], hits[i].distance);
    SORT(m->row, by_position);
  } else {
    for (size_t i = 0; i < count; i++) m->by_top.at[hits[i].goal] = hits[i].distance;
    for (size_t to = 0; to < m->order.to_count; to++)
      add_entry(m, &source, top, to,
                m->by_top.at[MIN(targets->ends.at[to].top, targets->tops.count)]);
    for (size_t i = 0; i < count; i++) m->by_top.at[hits[i].goal] = NO_WEIGHT;
  }
  row_finish(m, from);
}
