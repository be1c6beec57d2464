/* The operations of row_portable.h in AVX2, for rows of 16 to 256 bytes. */
#ifndef DYNDIST_ROW_AVX2_H
#define DYNDIST_ROW_AVX2_H

#include <immintrin.h>

#define ROW_BITS (ROW_LANES * ENTRY_BITS)

#if ROW_BITS == 128
typedef __m128i Part;
#define PART_OP(operation) _mm_##operation
#define PART_OR _mm_or_si128
#define PART_AND _mm_and_si128
#else
typedef __m256i Part;
#define PART_OP(operation) _mm256_##operation
#define PART_OR _mm256_or_si256
#define PART_AND _mm256_and_si256
#endif

#if ENTRY_BITS == 8
#define ENTRY_OP(operation) PART_OP(operation##8)
typedef char SignedEntry;
#elif ENTRY_BITS == 64
#define ENTRY_OP(operation) PART_OP(operation##64)
typedef long long SignedEntry;

/* AVX2 compares such entries only with a sign. */
static inline Part greater_entries(Part a, Part b) {
  const Part sign = _mm256_set1_epi64x(INT64_MIN);
  return _mm256_cmpgt_epi64(_mm256_xor_si256(a, sign), _mm256_xor_si256(b, sign));
}

#define PART_MIN(a, b) _mm256_blendv_epi8(a, b, greater_entries(a, b))
#define PART_MAX(a, b) _mm256_blendv_epi8(b, a, greater_entries(a, b))
#define PART_OF _mm256_set1_epi64x
#elif ENTRY_BITS == 32
#define ENTRY_OP(operation) PART_OP(operation##32)
typedef int SignedEntry;
#else
#define ENTRY_OP(operation) PART_OP(operation##16)
typedef short SignedEntry;
#endif

enum { ROW_PARTS = ROW_BITS / 8 / sizeof(Part), PART_LANES = ROW_LANES / ROW_PARTS };

#include "engine/trees/row_parts.h"

static inline Row row_erase_equal(Row row, Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++)
    row.part[i] = PART_OR(row.part[i], ENTRY_OP(cmpeq_epi)(a.part[i], b.part[i]));
  return row;
}

/* Each entry picks its own bit out of the byte, or the two, that hold it. */
static inline Row row_erase(Row row, Lanes lanes) {
  Row bits, spread;
  for (size_t i = 0; i < ROW_PARTS; i++) {
#if ENTRY_BITS == 8
    static const uint64_t byte_of_lane[] = {0, 0x0101010101010101, 0x0202020202020202,
                                            0x0303030303030303};
    Part picks;
    memcpy(&picks, byte_of_lane, sizeof picks);
    bits.part[i] = PART_OP(set1_epi64x)((long long)UINT64_C(0x8040201008040201));
    spread.part[i] =
        PART_OP(shuffle_epi8)(PART_OP(set1_epi32)((int)(lanes >> PART_LANES * i)), picks);
#elif ENTRY_BITS == 64
    bits.part[i] = _mm256_setr_epi64x(1, 2, 4, 8);
    spread.part[i] = _mm256_set1_epi64x((long long)(lanes >> PART_LANES * i));
#elif ENTRY_BITS == 32
    bits.part[i] = _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128);
    spread.part[i] = _mm256_set1_epi32((int)(lanes >> PART_LANES * i));
#else
    static const uint16_t bit_of_lane[] = {1,   2,   4,    8,    16,   32,   64,    128,
                                           256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    memcpy(&bits.part[i], bit_of_lane, sizeof(Part));
    spread.part[i] = PART_OP(set1_epi16)((short)(lanes >> PART_LANES * i));
#endif
    spread.part[i] = PART_AND(spread.part[i], bits.part[i]);
  }
  return row_erase_equal(row, spread, bits);
}

static inline Lanes row_equal(Row a, Row b) {
  Row equal;
  Lanes lanes = 0;
  for (size_t i = 0; i < ROW_PARTS; i++) equal.part[i] = ENTRY_OP(cmpeq_epi)(a.part[i], b.part[i]);
#if ENTRY_BITS == 8
  for (size_t i = 0; i < ROW_PARTS; i++)
    lanes |= (Lanes)(uint32_t)PART_OP(movemask_epi8)(equal.part[i]) << PART_LANES * i;
#elif ENTRY_BITS == 64
  for (size_t i = 0; i < ROW_PARTS; i++)
    lanes |= (Lanes)(uint32_t)_mm256_movemask_pd(_mm256_castsi256_pd(equal.part[i]))
             << PART_LANES * i;
#elif ENTRY_BITS == 32
  for (size_t i = 0; i < ROW_PARTS; i++)
    lanes |= (Lanes)(uint32_t)_mm256_movemask_ps(_mm256_castsi256_ps(equal.part[i]))
             << PART_LANES * i;
#elif ROW_BITS == 128
  lanes = (uint32_t)_mm_movemask_epi8(_mm_packs_epi16(equal.part[0], _mm_setzero_si128()));
#elif ROW_BITS == 256
  lanes = (uint32_t)_mm_movemask_epi8(_mm_packs_epi16(_mm256_castsi256_si128(equal.part[0]),
                                                      _mm256_extracti128_si256(equal.part[0], 1)));
#else
  for (size_t i = 0; i < ROW_PARTS; i += 2) {
    /* Packing interleaves the halves of its operands. */
    const Part packed = _mm256_permute4x64_epi64(
        _mm256_packs_epi16(equal.part[i], equal.part[i + 1]), _MM_SHUFFLE(3, 1, 2, 0));
    lanes |= (Lanes)(uint32_t)_mm256_movemask_epi8(packed) << PART_LANES * i;
  }
#endif
  return lanes;
}

static inline bool row_differs(Row a, Row b) {
  Part equal = PART_OP(cmpeq_epi8)(a.part[0], b.part[0]);
  for (size_t i = 1; i < ROW_PARTS; i++)
    equal = PART_AND(equal, PART_OP(cmpeq_epi8)(a.part[i], b.part[i]));
  return (uint32_t)PART_OP(movemask_epi8)(equal) != UINT32_MAX >> (32 - sizeof(Part));
}

static inline Entry row_least(Row row) {
  const Part least = row_least_part(row);
#if ROW_BITS == 128
  return least_entry(least);
#else
  return least_entry(
      _mm256_castsi256_si128(PART_MIN(least, _mm256_permute2x128_si256(least, least, 1))));
#endif
}

#endif
