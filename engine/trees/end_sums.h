/* Part of the weighted kernel: sums for ends that have several exits. */
#ifndef DYNDIST_END_SUMS_H
#define DYNDIST_END_SUMS_H

#include "engine/trees/row_sums.h"

/* The last exit is repeated, since their number cannot be predicted. */
typedef struct {
  const Row *rows[MOST_EXITS];
  Entry distances[MOST_EXITS];
} EndRows;

ALWAYS_INLINE void find_rows(void *const *pages, ExitTable table, End end, Direction direction,
                             EndRows *found) {
  Exit own;
  const Exits exits = exits_of(table, end, direction, &own);
#pragma GCC unroll 8
  for (uint32_t i = 0; i < MOST_EXITS; i++) {
    const Exit *exit = &exits.at[MIN(i, exits.count - 1)];
    prefetch_row(found->rows[i] = row_at(pages, exit->node));
    found->distances[i] = (Entry)MIN(exit->distance, INFINITE_ENTRY);
  }
}

ALWAYS_INLINE Row row_of_end(const EndRows *end) {
  Row row = row_plus(*end->rows[0], row_of(end->distances[0]));
#pragma GCC unroll 8
  for (uint32_t i = 1; i < MOST_EXITS; i++)
    row = row_min(row, row_plus(*end->rows[i], row_of(end->distances[i])));
  return row;
}

/* As wide_least_sum(). */
static Weight wide_end_sum(const Bundle *bundle, ExitTable table, const Probe *probe) {
  Weight from[ROW_LANES], to[ROW_LANES], least = NO_WEIGHT;
  Exit own;
  find_label(bundle, exits_of(table, probe->x, OUTWARD, &own), INWARD, from);
  find_label(bundle, exits_of(table, probe->y, INWARD, &own), OUTWARD, to);
  for (size_t lane = 0; lane < ROW_LANES; lane++)
    least = MIN(least, weight_sum(from[lane], to[lane]));
  return least;
}

/* Three stages, each some probes ahead of the next: fetching exits, fetching rows, and summing. */
static void sum_ends(const Bundle *bundle, ExitTable table, const Probe *probes,
                     const uint32_t *picks, size_t count, Weight *sums) {
  enum { AHEAD = 4, RING = 2 * AHEAD, FARTHEST = 3 * AHEAD };
  if (!table.has_shortcuts) {
    sum_probes(bundle, table, probes, picks, count, sums);
    return;
  }
  void *const *from = bundle_pages(bundle, INWARD), *const *to = bundle_pages(bundle, OUTWARD);
  EndRows ring[RING][2];
  for (size_t i = 0; i < count + FARTHEST; i++) {
    if (i < count) {
      exits_prefetch(table, probes[picks[i]].x, OUTWARD);
      exits_prefetch(table, probes[picks[i]].y, INWARD);
    }
    const size_t next = i - RING, due = i - FARTHEST;
    if (next < count) {
      find_rows(from, table, probes[picks[next]].x, OUTWARD, &ring[next % RING][0]);
      find_rows(to, table, probes[picks[next]].y, INWARD, &ring[next % RING][1]);
    }
    if (due >= count) continue;
    const EndRows *ends = ring[due % RING];
    const Entry sum = row_least(row_plus(row_of_end(&ends[0]), row_of_end(&ends[1])));
    sums[due] = sum == INFINITE_ENTRY ? wide_end_sum(bundle, table, &probes[picks[due]]) : sum;
  }
}

#endif
