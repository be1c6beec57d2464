#include "engine/summary/ms_bfs.h"

#ifdef DYNDIST_X86_KERNELS
#include <immintrin.h>
#endif

/* A multi-source search at one level. */
typedef struct {
  const RowNumber *tails;
  const size_t *tail_starts;
  MsBfsRow *before, *after;
  uint32_t *listed; /* the slices to be filled, and then those that have gained */
  size_t listed_count;
} Tide;

typedef uint64_t Part_portable __attribute__((vector_size(16), may_alias));

static inline Part_portable count_bits_portable(Part_portable part) {
  part -= part >> 1 & UINT64_C(0x5555555555555555);
  part = (part & UINT64_C(0x3333333333333333)) + (part >> 2 & UINT64_C(0x3333333333333333));
  part = (part + (part >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
  for (int shift = 8; shift < 64; shift *= 2) part += part >> shift;
  return part & 0x7f;
}

static inline uint32_t sum_words_portable(Part_portable part) {
  return (uint32_t)(part[0] + part[1]);
}

#define KERNEL(name) name##_portable
#define KERNEL_TARGET
#include "engine/summary/ms_bfs_kernel.h"

#ifdef DYNDIST_X86_KERNELS
typedef uint64_t Part_avx2 __attribute__((vector_size(32), may_alias));
typedef uint64_t Part_avx512 __attribute__((vector_size(64), may_alias));

#define KERNEL(name) name##_avx2
#define KERNEL_TARGET __attribute__((target("avx2")))
/* By a table of the nibbles, as in Mula, Kurz and Lemire (The Computer Journal 2018). */
KERNEL_TARGET static inline Part_avx2 count_bits_avx2(Part_avx2 part) {
  const __m256i table =
      _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  const uint64_t nibbles = UINT64_C(0x0f0f0f0f0f0f0f0f);
  const __m256i low = _mm256_shuffle_epi8(table, (__m256i)(part & nibbles)),
                high = _mm256_shuffle_epi8(table, (__m256i)(part >> 4 & nibbles));
  return (Part_avx2)_mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
}
KERNEL_TARGET static inline uint32_t sum_words_avx2(Part_avx2 part) {
  return sum_words_portable((Part_portable)_mm256_castsi256_si128((__m256i)part) +
                            (Part_portable)_mm256_extracti128_si256((__m256i)part, 1));
}
#include "engine/summary/ms_bfs_kernel.h" /* NOLINT(readability-duplicate-include) */

#define KERNEL(name) name##_avx512
#define KERNEL_TARGET __attribute__((target("avx512f,avx512vpopcntdq")))
KERNEL_TARGET static inline Part_avx512 count_bits_avx512(Part_avx512 part) {
  return (Part_avx512)_mm512_popcnt_epi64((__m512i)part);
}
KERNEL_TARGET static inline uint32_t sum_words_avx512(Part_avx512 part) {
  return (uint32_t)_mm512_reduce_add_epi64((__m512i)part);
}
#include "engine/summary/ms_bfs_kernel.h" /* NOLINT(readability-duplicate-include) */
#endif

typedef void (*FillKernel)(const Tide *tide, uint32_t *bits);

static FillKernel kernel_for(Vectors vectors) {
#ifdef DYNDIST_X86_KERNELS
  if (vectors == VECTORS_AVX512 && __builtin_cpu_supports("avx512vpopcntdq"))
    return fill_slices_avx512;
  if (vectors != VECTORS_NONE) return fill_slices_avx2;
#endif
  (void)vectors;
  return fill_slices_portable;
}

static Tide make_room(MsBfs *ms_bfs, const Slices *slices) {
  const size_t count = slices_count(slices), rows = count * SLICE_ROWS;
  /* The second set starts off the first one's cache sets. */
  const size_t gap = 4 * SLICE_ROWS + 1, bytes = (2 * rows + gap + 1) * sizeof(MsBfsRow);
  if (ms_bfs->room.count < bytes) {
    RELEASE(ms_bfs->room);
    ms_bfs->room.at = allocate(bytes + bytes / 16, 1);
    ms_bfs->room.count = bytes + bytes / 16;
  }
  FIT_SPARSE(ms_bfs->bits, count);
  FIT_SPARSE(ms_bfs->due, count / 64 + 1);
  FIT_SPARSE(ms_bfs->listed, count + 1);
  FIT_SPARSE(ms_bfs->new_bits, count);
  FIT_SPARSE(ms_bfs->wet, count + 1);
  ms_bfs->wet.count = 0;
  MsBfsRow *first = (MsBfsRow *)(ms_bfs->room.at + -(uintptr_t)ms_bfs->room.at % sizeof(MsBfsRow));
  return (Tide){slices->tails.at,   slices->tail_starts.at, first,
                first + rows + gap, ms_bfs->listed.at,      0};
}

static void set_bit(MsBfs *ms_bfs, Tide *tide, RowNumber row, size_t bit) {
  const uint32_t slice = row / SLICE_ROWS;
  tide->before[row].words[bit / 64] |= UINT64_C(1) << bit % 64;
  tide->after[row] = tide->before[row];
  if (!ms_bfs->bits.at[slice]++)
    tide->listed[tide->listed_count++] = ms_bfs->wet.at[ms_bfs->wet.count++] = slice;
}

/* A zone's arrival has its bit from the start, so that it never counts as a pair. */
static void place_sources(MsBfs *ms_bfs, Tide *tide, const Slices *slices, size_t first,
                          size_t count) {
  for (size_t bit = 0; bit < count; bit++) {
    const RowNumber source = slices->sources.at[first + bit],
                    arrival = slices->arrivals.at[first + bit];
    set_bit(ms_bfs, tide, source, bit);
    if (arrival != source) set_bit(ms_bfs, tide, arrival, bit);
  }
}

/* Replaces the listed slices by their readers, in order, but for those that have all `full` bits.
 * Returns the arcs into them. */
static uint64_t list_readers(MsBfs *ms_bfs, const Slices *slices, Tide *tide, uint32_t full) {
  uint64_t *restrict due = ms_bfs->due.at, arcs = 0, low = UINT64_MAX, high = 0;
  uint32_t *listed = tide->listed;
  for (size_t i = 0; i < tide->listed_count; i++) {
    const size_t *start = slices->reader_starts.at + listed[i];
    for (const SliceSet *set = slices->readers.at + start[0], *end = slices->readers.at + start[1];
         set < end; set++) {
      due[set->word] |= set->bits;
      low = MIN(low, set->word);
      high = MAX(high, set->word);
    }
  }
  size_t count = 0;
  for (uint64_t word = low; word <= high; due[word++] = 0)
    for (uint64_t bits = due[word]; bits; bits &= bits - 1) {
      const size_t slice = 64 * word + (size_t)__builtin_ctzll(bits);
      const size_t is_open = ms_bfs->bits.at[slice] != full;
      listed[count] = (uint32_t)slice;
      count += is_open;
      arcs += is_open * (tide->tail_starts[slice + 1] - tide->tail_starts[slice]);
    }
  tide->listed_count = count;
  return arcs;
}

/* Keeps the listed slices that have gained, and returns the bits that they have gained. */
static uint64_t take_gains(MsBfs *ms_bfs, Tide *tide) {
  uint64_t pairs = 0;
  size_t kept = 0, wet = ms_bfs->wet.count;
  for (size_t i = 0; i < tide->listed_count; i++) {
    const uint32_t slice = tide->listed[i], before = ms_bfs->bits.at[slice],
                   after = ms_bfs->new_bits.at[i];
    ms_bfs->bits.at[slice] = after;
    pairs += after - before;
    tide->listed[kept] = ms_bfs->wet.at[wet] = slice;
    kept += after != before;
    wet += (after != 0) & (before == 0);
  }
  tide->listed_count = kept;
  ms_bfs->wet.count = wet;
  return pairs;
}

uint64_t ms_bfs_run(MsBfs *ms_bfs, const Slices *slices, size_t run, Vectors vectors) {
  const FillKernel fill_slices = kernel_for(vectors);
  const size_t count = MIN(slices->sources.count - run * MS_BFS_SOURCES, MS_BFS_SOURCES);
  Tide tide = make_room(ms_bfs, slices);
  place_sources(ms_bfs, &tide, slices, run * MS_BFS_SOURCES, count);
  uint64_t arcs = 0;
  ms_bfs->counts.count = 0;
  for (uint64_t pairs = 0; tide.listed_count; pairs = take_gains(ms_bfs, &tide)) {
    PUSH(ms_bfs->counts, pairs);
    arcs += list_readers(ms_bfs, slices, &tide, (uint32_t)count * SLICE_ROWS);
    fill_slices(&tide, ms_bfs->new_bits.at);
    MsBfsRow *filled = tide.after;
    tide.after = tide.before;
    tide.before = filled;
  }
  for (const uint32_t *slice = ms_bfs->wet.at; slice < ms_bfs->wet.at + ms_bfs->wet.count;
       slice++) {
    memset(tide.before + (size_t)*slice * SLICE_ROWS, 0, SLICE_ROWS * sizeof(MsBfsRow));
    memset(tide.after + (size_t)*slice * SLICE_ROWS, 0, SLICE_ROWS * sizeof(MsBfsRow));
    ms_bfs->bits.at[*slice] = 0;
  }
  return arcs;
}

void ms_bfs_release(MsBfs *ms_bfs) {
  RELEASE(ms_bfs->room);
  RELEASE(ms_bfs->bits);
  RELEASE(ms_bfs->due);
  RELEASE(ms_bfs->listed);
  RELEASE(ms_bfs->new_bits);
  RELEASE(ms_bfs->wet);
  RELEASE(ms_bfs->counts);
}
