/* Part of ms_bfs.c, which includes it for each instruction set: fills the slices of one level.
 *
 * It needs KERNEL(name), KERNEL_TARGET, the type KERNEL(Part) of a register,
 * KERNEL(count_bits), which gives the bits in each of a part's words, and KERNEL(sum_words). */

/* Returns how many bits the slice now has. */
KERNEL_TARGET __attribute__((always_inline)) static inline uint32_t
KERNEL(fill_slice)(const Tide *tide, size_t slice) {
  enum { PARTS = sizeof(MsBfsRow) / sizeof(KERNEL(Part)) };
  const RowNumber *first = tide->tails + tide->tail_starts[slice],
                  *end = tide->tails + tide->tail_starts[slice + 1];
  KERNEL(Part) counts = {0};
  for (size_t part = 0; part < PARTS; part++) {
    const KERNEL(Part) *before = (const KERNEL(Part) *)tide->before + part;
    KERNEL(Part) *after = (KERNEL(Part) *)(tide->after + slice * SLICE_ROWS) + part;
    KERNEL(Part) rows[SLICE_ROWS];
#pragma GCC unroll 8
    for (size_t row = 0; row < SLICE_ROWS; row++)
      rows[row] = before[(slice * SLICE_ROWS + row) * PARTS];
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
  return KERNEL(sum_words)(counts);
}

/* Nothing here branches on a count, which would wait for all of a slice's loads. */
KERNEL_TARGET static void KERNEL(fill_slices)(const Tide *shared, uint32_t *restrict bits) {
  const Tide tide = *shared;
  for (size_t i = 0; i < tide.listed_count; i++)
    bits[i] = KERNEL(fill_slice)(&tide, tide.listed[i]);
}

#undef KERNEL
#undef KERNEL_TARGET
