/* Part of bundle_kernel.c: how lowered rows spread outward. */
#ifndef DYNDIST_SPREAD_H
#define DYNDIST_SPREAD_H

#include "engine/trees/wave.h"

/* First come, first served: one scan a node after an insertion, and a few in a build, where the
 * wave moves on only when all corrections behind it are made. That order has no bound, so it stops
 * after `most_scans`. Returns the lanes in which a level reached the limit. */
ALWAYS_INLINE Lanes spread_in_wave(Repair *r, Wave *wave, uint64_t most_scans, bool is_building) {
  Lanes at_limit = 0;
  size_t next = 0;
  uint64_t scans = 0, arcs = 0;
  for (; scans < most_scans; scans++) {
    if (next == wave->now_count || next == r->node_count) {
      next = wave_drop(wave, next);
      if (!wave->now_count) *wave = (Wave){wave->later, wave->now, wave->later_count, 0};
      if (!wave->now_count) break;
    }
    look_ahead(r, wave->now, wave->now_count, next, false);
    const Node node = wave->now[next++];
    if (!leave_wave(r, node)) continue;
    const Neighbours list = lists_padded(r->lists, node);
    const Row own = *row_at(r->pages, node), offer = offer_of(own, r->limit);
    at_limit |= row_equal(own, r->limit);
    for (uint32_t block = 0; block < list.degree; block += BLOCK_SLOTS)
      for (uint32_t slot = 0; slot < BLOCK_SLOTS; slot++)
        offer_in_wave(r, wave, list.heads[block + slot], offer, is_building);
    arcs += list.degree;
  }
  wave->now += next;
  wave->now_count -= next;
  count_scan(r, arcs, r->growing);
  return at_limit;
}

ALWAYS_INLINE void enqueue_all(Repair *r, const Node *nodes, size_t count) {
  for (size_t i = 0; i < count; i++) {
    if (leave_wave(r, nodes[i]))
      level_queue_push(&r->scratch->queue, nodes[i], row_least(*row_at(r->pages, nodes[i])));
  }
}

/* Dijkstra's order: a node waits under its least improved level, so each scan is final for some
 * lane. Returns the lanes in which a level reached the limit. */
ALWAYS_INLINE Lanes spread_in_order(Repair *r) {
  LevelQueue *queue = &r->scratch->queue;
  Lanes at_limit = 0;
  for (Level key; (key = level_queue_take(queue)) != NO_LEVEL;) {
    const Nodes taken = queue->taken;
    for (size_t i = 0; i < taken.count; i++) {
      look_ahead(r, taken.at, taken.count, i, false);
      if (!level_queue_claim(queue, taken.at[i], key)) continue;
      const Neighbours list = lists_padded(r->lists, taken.at[i]);
      const Row own = *row_at(r->pages, taken.at[i]), offer = offer_of(own, r->limit);
      at_limit |= row_equal(own, r->limit);
      for (const Node *head = list.heads; head < list.heads + list.degree; head++) {
        const Row before = *row_at(r->pages, *head), after = row_min(before, offer);
        if (!row_differs(before, after) || !cell_mask_holds(r->cell_mask, *head)) continue;
        *row_to_write(r, *head) = after;
        level_queue_push(queue, *head, row_least(row_erase_equal(after, before, after)));
      }
      count_scan(r, list.degree, 1);
    }
  }
  return at_limit;
}

#endif
