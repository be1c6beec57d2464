#include "engine/summary/flood.h"

#ifdef DYNDIST_X86_KERNELS
#include <immintrin.h>
#endif

#define NO_WORDS ((Span){SIZE_MAX, 0})

/* A flood at one level. */
typedef struct {
  const Slices *slices;
  FloodRow *before, *after;
  uint64_t *due, *due_next;
  Span words; /* of `due`, outside which it is empty; once a level has begun, of `due_next` */
  uint32_t *bits, full;
  uint32_t *wet;
  size_t wet_count;
  uint64_t pairs, arcs; /* so far */
} Tide;

__attribute__((always_inline)) static inline void note_bits(Tide *tide, size_t slice,
                                                            uint32_t bits) {
  const uint32_t before = tide->bits[slice];
  if (bits == before) return;
  tide->bits[slice] = bits;
  tide->pairs += bits - before;
  tide->wet[tide->wet_count] = (uint32_t)slice;
  tide->wet_count += !before;
  const SliceSet *readers = tide->slices->readers.at;
  const SliceStart *start = &tide->slices->starts.at[slice];
  for (const SliceSet *set = readers + start[0].first_reader,
                      *end = readers + start[1].first_reader;
       set < end; set++) {
    tide->due_next[set->word] |= set->bits;
    tide->words.first = MIN(tide->words.first, set->word);
    tide->words.end = MAX(tide->words.end, set->word + 1);
  }
}

typedef uint64_t Part_portable __attribute__((vector_size(16), may_alias));

static inline Part_portable count_bits_portable(Part_portable part) {
  part -= part >> 1 & UINT64_C(0x5555555555555555);
  part = (part & UINT64_C(0x3333333333333333)) + (part >> 2 & UINT64_C(0x3333333333333333));
  part = (part + (part >> 4)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
  for (int shift = 8; shift < 64; shift *= 2) part += part >> shift;
  return part & 0x7f;
}

#define KERNEL(name) name##_portable
#define KERNEL_TARGET
#include "engine/summary/flood_kernel.h"

#ifdef DYNDIST_X86_KERNELS
typedef uint64_t Part_avx2 __attribute__((vector_size(32), may_alias));
typedef uint64_t Part_avx512 __attribute__((vector_size(64), may_alias));

#define KERNEL(name) name##_avx2
#define KERNEL_TARGET __attribute__((target("avx2,bmi")))
/* By a table of the nibbles, as in Mula, Kurz and Lemire (The Computer Journal 2018). */
KERNEL_TARGET static inline Part_avx2 count_bits_avx2(Part_avx2 part) {
  const __m256i table =
      _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
  const uint64_t nibbles = UINT64_C(0x0f0f0f0f0f0f0f0f);
  const __m256i low = _mm256_shuffle_epi8(table, (__m256i)(part & nibbles)),
                high = _mm256_shuffle_epi8(table, (__m256i)(part >> 4 & nibbles));
  return (Part_avx2)_mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256());
}
#include "engine/summary/flood_kernel.h" /* NOLINT(readability-duplicate-include) */

#define KERNEL(name) name##_avx512
#define KERNEL_TARGET __attribute__((target("avx512f,avx512vpopcntdq,bmi")))
KERNEL_TARGET static inline Part_avx512 count_bits_avx512(Part_avx512 part) {
  return (Part_avx512)_mm512_popcnt_epi64((__m512i)part);
}
#include "engine/summary/flood_kernel.h" /* NOLINT(readability-duplicate-include) */
#endif

typedef void (*LevelKernel)(Tide *tide);

static LevelKernel kernel_for(Vectors vectors) {
#ifdef DYNDIST_X86_KERNELS
  if (vectors == VECTORS_AVX512 && __builtin_cpu_supports("avx512vpopcntdq"))
    return flood_level_avx512;
  if (vectors != VECTORS_NONE) return flood_level_avx2;
#endif
  (void)vectors;
  return flood_level_portable;
}

static Tide make_room(Flood *flood, const Slices *slices) {
  const size_t count = slices_count(slices), rows = count * SLICE_ROWS;
  /* The second set starts off the first one's cache sets. */
  const size_t gap = 4 * SLICE_ROWS + 1, bytes = (2 * rows + gap + 1) * sizeof(FloodRow);
  if (flood->room.count < bytes) {
    RELEASE(flood->room);
    flood->room.at = allocate(flood->room.count = bytes + bytes / 16, 1);
  }
  FIT_SPARSE(flood->bits, count);
  FIT_SPARSE(flood->wet, count + 1);
  for (size_t turn = 0; turn < 2; turn++) FIT_SPARSE(flood->due[turn], count / 64 + 1);
  FloodRow *first = (FloodRow *)(flood->room.at + -(uintptr_t)flood->room.at % sizeof(FloodRow));
  return (Tide){.slices = slices,
                .before = first,
                .after = first + rows + gap,
                .due = flood->due[0].at,
                .due_next = flood->due[1].at,
                .words = NO_WORDS,
                .bits = flood->bits.at,
                .wet = flood->wet.at};
}

static void turn_tide(Tide *tide) {
  const Tide old = *tide;
  tide->before = old.after;
  tide->after = old.before;
  tide->due = old.due_next;
  tide->due_next = old.due;
  tide->pairs = 0;
}

uint64_t flood_run(Flood *flood, const Slices *slices, size_t run, Vectors vectors) {
  Tide tide = make_room(flood, slices);
  const RowNumber *sources = slices->sources.at + run * FLOOD_SOURCES;
  const size_t count = MIN(slices->sources.count - run * FLOOD_SOURCES, FLOOD_SOURCES);
  tide.full = (uint32_t)count * SLICE_ROWS;
  for (size_t bit = 0; bit < count; bit++) {
    const size_t slice = sources[bit] / SLICE_ROWS;
    tide.after[sources[bit]].words[bit / 64] = UINT64_C(1) << bit % 64;
    note_bits(&tide, slice, tide.bits[slice] + 1);
  }
  const LevelKernel flood_level = kernel_for(vectors);
  flood->counts.count = 0;
  for (uint64_t pairs = 0; tide.pairs; pairs = tide.pairs) {
    PUSH(flood->counts, pairs);
    turn_tide(&tide);
    flood_level(&tide);
  }
  for (const uint32_t *slice = tide.wet; slice < tide.wet + tide.wet_count; slice++) {
    memset(tide.before + (size_t)*slice * SLICE_ROWS, 0, SLICE_ROWS * sizeof(FloodRow));
    memset(tide.after + (size_t)*slice * SLICE_ROWS, 0, SLICE_ROWS * sizeof(FloodRow));
    tide.bits[*slice] = 0;
  }
  return tide.arcs;
}

void flood_release(Flood *flood) {
  RELEASE(flood->room);
  RELEASE(flood->bits);
  RELEASE(flood->due[0]);
  RELEASE(flood->due[1]);
  RELEASE(flood->wet);
  RELEASE(flood->counts);
}
