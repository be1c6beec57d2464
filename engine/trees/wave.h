/* Part of both kernels: the nodes whose lowered rows must spread. */
#ifndef DYNDIST_WAVE_H
#define DYNDIST_WAVE_H

#include "engine/trees/repair.h"

/* The nodes whose rows have fallen, and whose neighbours have not heard. */
typedef struct {
  Node *now;   /* on or behind the wave */
  Node *later; /* just reached by it */
  size_t now_count, later_count;
} Wave;

ALWAYS_INLINE void wave_add(Repair *r, Wave *wave, Node node) {
  wave->now[wave->now_count] = node;
  wave->now_count += r->state[node] != IN_WAVE;
  r->state[node] = IN_WAVE;
}

/* Forgets the nodes before `next`, whose turn is over, and returns its new position. */
ALWAYS_INLINE size_t wave_drop(Wave *wave, size_t next) {
  wave->now_count -= next;
  memmove(wave->now, wave->now + next, wave->now_count * sizeof(Node));
  return 0;
}

/* A node outside the cell mask may be lowered like any other, and is put right when its turn comes.
 */
ALWAYS_INLINE bool leave_wave(const Repair *r, Node node) {
  r->state[node] = 0;
  if (__builtin_expect(cell_mask_holds(r->cell_mask, node), 1)) return true;
  *row_at(r->pages, node) = row_of(INFINITE_ENTRY);
  return false;
}

/* Whether a neighbour is lowered cannot be predicted, so nothing here branches on it. */
ALWAYS_INLINE void offer_in_wave(Repair *r, Wave *wave, Node node, Row offer, bool is_building) {
  Row *row = row_at(r->pages, node);
  const Row before = *row, after = row_min(before, offer);
  const bool falls = row_differs(before, after);
  if (__builtin_expect(r->pages[node / PAGE_ROWS] == r->blank, 0)) {
    if (!falls || !cell_mask_holds(r->cell_mask, node)) return;
    row = row_to_write(r, node);
  }
  *row = after;
  const uint32_t state = r->state[node], joins = falls & ~state;
  const bool is_ahead = is_building & !row_differs(before, row_of(INFINITE_ENTRY));
  r->state[node] = state | falls;
  wave->now[wave->now_count] = node;
  wave->now_count += joins & !is_ahead;
  if (!is_building) return;
  wave->later[wave->later_count] = node;
  wave->later_count += joins & is_ahead;
}

#endif
