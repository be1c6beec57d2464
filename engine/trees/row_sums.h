/* Part of both kernels: what reads or clears rows, whatever made them. */
#ifndef DYNDIST_ROW_SUMS_H
#define DYNDIST_ROW_SUMS_H

#include "engine/trees/repair.h"

static void clear_lanes(Bundle *bundle, Lanes lanes) {
  for (Direction way = 0; way < bundle->directions; way++)
    for (size_t page = 0; page < bundle->pages[way].count; page++) {
      Row *rows = bundle->pages[way].at[page];
      if (rows == bundle->pool->blank) continue;
      for (size_t i = 0; i < PAGE_ROWS; i++) rows[i] = row_erase(rows[i], lanes);
    }
}

static void store_lower_bounds(Bundle *bundle, Direction direction) {
  const uint32_t bits = bundle_lower_bound_bits(bundle, sizeof(Entry));
  LowerBound *lower_bounds = bundle->lower_bounds[direction].at;
  for (size_t page = 0; page < bundle->pages[direction].count; page++) {
    const Row *rows = bundle->pages[direction].at[page];
    for (size_t i = 0; rows != bundle->pool->blank && i < PAGE_ROWS; i++) {
      const Weight least = (Weight)row_least(rows[i]) >> bits;
      lower_bounds[page * PAGE_ROWS + i] = (LowerBound)MIN(least, UINT16_MAX);
    }
  }
}

static void find_label(const Bundle *bundle, Exits exits, Direction direction, Weight *label) {
  Weight least[ROW_LANES];
  memset(least, 0xff, sizeof least);
  for (const Exit *exit = exits.at; exit < exits.at + exits.count; exit++) {
    Entry levels[ROW_LANES];
    memcpy(levels, row_at(bundle_pages(bundle, direction), exit->node), sizeof levels);
    const Weight distance = exit->distance;
#pragma omp simd
    for (size_t lane = 0; lane < ROW_LANES; lane++) {
      const Weight level = levels[lane] == INFINITE_ENTRY ? NO_WEIGHT : levels[lane];
      least[lane] = MIN(least[lane], weight_sum(level, distance));
    }
  }
  memcpy(label, least, sizeof least);
}

/* For when every sum saturates: the least may still be finite, but too wide for an Entry. */
static Weight wide_least_sum(const Row *x, const Row *y) {
  Weight least = NO_WEIGHT;
  for (Lanes both = finite_lanes(row_max(*x, *y)); both; both &= both - 1) {
    const uint32_t lane = (uint32_t)__builtin_ctzll(both);
    least = MIN(least, weight_sum(entry_of(x, lane), entry_of(y, lane)));
  }
  return least;
}

/* For ends that are nodes of the core. The rows are found and fetched some probes ahead of their
 * use. */
static void sum_probes(const Bundle *bundle, ExitTable table, const Probe *probes,
                       const uint32_t *picks, size_t count, Weight *sums) {
  (void)table;
  void *const *from = bundle_pages(bundle, INWARD), *const *to = bundle_pages(bundle, OUTWARD);
  const Row *rows[SUMS_AT_ONCE][2];
  for (size_t i = 0; i < count + PROBES_AHEAD; i++) {
    if (i < count) {
      const Probe *probe = &probes[picks[i]];
      prefetch_row(rows[i][0] = row_at(from, probe->x));
      prefetch_row(rows[i][1] = row_at(to, probe->y));
    }
    if (i < PROBES_AHEAD) continue;
    const Row *x = rows[i - PROBES_AHEAD][0], *y = rows[i - PROBES_AHEAD][1];
    const Entry sum = row_least(row_plus(*x, *y));
    sums[i - PROBES_AHEAD] = sum == INFINITE_ENTRY ? wide_least_sum(x, y) : sum;
  }
}

#endif
