/* Part of flood.c, which includes it for each instruction set: one level of a flood.
 *
 * It needs KERNEL(name), KERNEL_TARGET, the type KERNEL(Part) of a register, and
 * KERNEL(count_bits), which gives a part's bits in any of its words. */

/* Returns how many bits the slice now has. */
KERNEL_TARGET static inline uint32_t KERNEL(fill_slice)(const Tide *level, size_t slice) {
  const Slices *slices = level->slices;
  const RowNumber *first = slices->tails.at + slices->starts.at[slice].first_tail,
                  *end = slices->tails.at + slices->starts.at[slice + 1].first_tail;
  enum { PARTS = sizeof(FloodRow) / sizeof(KERNEL(Part)) };
  KERNEL(Part) counts = {0};
  for (size_t part = 0; part < PARTS; part++) {
    const KERNEL(Part) *before = (const KERNEL(Part) *)level->before + part;
    KERNEL(Part) *after = (KERNEL(Part) *)(level->after + slice * SLICE_ROWS) + part;
    KERNEL(Part) rows[SLICE_ROWS];
#pragma GCC unroll 8
    for (size_t row = 0; row < SLICE_ROWS; row++)
      rows[row] = after[row * PARTS] | before[(slice * SLICE_ROWS + row) * PARTS];
    for (const RowNumber *tails = first; tails < end; tails += SLICE_ROWS) {
#pragma GCC unroll 8
      for (size_t row = 0; row < SLICE_ROWS; row++) rows[row] |= before[(size_t)tails[row] * PARTS];
    }
#pragma GCC unroll 8
    for (size_t row = 0; row < SLICE_ROWS; row++) {
      after[row * PARTS] = rows[row];
      counts += KERNEL(count_bits)(rows[row]);
    }
  }
  uint64_t bits = 0;
  for (size_t word = 0; word < sizeof counts / 8; word++) bits += counts[word];
  return (uint32_t)bits;
}

KERNEL_TARGET static void KERNEL(flood_level)(Tide *shared) {
  Tide level = *shared;
  const Span words = level.words;
  level.words = NO_WORDS;
  for (size_t word = words.first; word < words.end; word++) {
    for (uint64_t due = level.due[word]; due; due &= due - 1) {
      const size_t slice = 64 * word + (size_t)__builtin_ctzll(due);
      if (level.bits[slice] == level.full) continue;
      level.arcs +=
          level.slices->starts.at[slice + 1].first_tail - level.slices->starts.at[slice].first_tail;
      note_bits(&level, slice, KERNEL(fill_slice)(&level, slice));
    }
    level.due[word] = 0;
  }
  *shared = level;
}

#undef KERNEL
#undef KERNEL_TARGET
