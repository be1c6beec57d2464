/* The operations of row_portable.h in AVX2, for levels of 8 or 16 bits. */
#ifndef DYNDIST_ROW_AVX2_H
#define DYNDIST_ROW_AVX2_H

#include <immintrin.h>

#if ENTRY_BITS == 8
#define ENTRY_OP(operation) _mm256_##operation##8
typedef char SignedEntry;
#else
#define ENTRY_OP(operation) _mm256_##operation##16
typedef short SignedEntry;
#endif

enum { ROW_PARTS = ENTRY_BITS / 8 };

typedef struct {
  __m256i part[ROW_PARTS];
} Row;

static inline Row row_of(Entry value) {
  Row row;
  for (size_t i = 0; i < ROW_PARTS; i++) row.part[i] = ENTRY_OP(set1_epi)((SignedEntry)value);
  return row;
}

static inline Row row_min(Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = ENTRY_OP(min_epu)(a.part[i], b.part[i]);
  return a;
}

static inline Row row_max(Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = ENTRY_OP(max_epu)(a.part[i], b.part[i]);
  return a;
}

static inline Row row_minus(Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = ENTRY_OP(sub_epi)(a.part[i], b.part[i]);
  return a;
}

static inline Row row_plus(Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = ENTRY_OP(adds_epu)(a.part[i], b.part[i]);
  return a;
}

static inline Row row_erase_equal(Row row, Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++)
    row.part[i] = _mm256_or_si256(row.part[i], ENTRY_OP(cmpeq_epi)(a.part[i], b.part[i]));
  return row;
}

static inline Entry least_of_16_bit_entries(__m128i entries) {
  return (Entry)_mm_cvtsi128_si32(_mm_minpos_epu16(entries));
}

#if ENTRY_BITS == 8

static inline Row row_erase(Row row, Lanes lanes) {
  const __m256i bits = _mm256_set1_epi64x((long long)UINT64_C(0x8040201008040201));
  const __m256i byte_of_lane =
      _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303);
  const __m256i spread = _mm256_shuffle_epi8(_mm256_set1_epi32((int)lanes), byte_of_lane);
  return row_erase_equal(row, (Row){{_mm256_and_si256(spread, bits)}}, (Row){{bits}});
}

static inline Lanes row_equal(Row a, Row b) {
  return (Lanes)_mm256_movemask_epi8(_mm256_cmpeq_epi8(a.part[0], b.part[0]));
}

static inline Entry row_least(Row row) {
  const __m128i half =
      _mm_min_epu8(_mm256_castsi256_si128(row.part[0]), _mm256_extracti128_si256(row.part[0], 1));
  return least_of_16_bit_entries(_mm_min_epu8(half, _mm_srli_epi16(half, 8)));
}

#else

static inline Row row_erase(Row row, Lanes lanes) {
  const __m256i bits = _mm256_setr_epi16(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096,
                                         8192, 16384, INT16_MIN);
  const Row spread = {{_mm256_and_si256(_mm256_set1_epi16((short)lanes), bits),
                       _mm256_and_si256(_mm256_set1_epi16((short)(lanes >> 16)), bits)}};
  return row_erase_equal(row, spread, (Row){{bits, bits}});
}

static inline Lanes row_equal(Row a, Row b) {
  const __m256i packed = _mm256_packs_epi16(_mm256_cmpeq_epi16(a.part[0], b.part[0]),
                                            _mm256_cmpeq_epi16(a.part[1], b.part[1]));
  /* Packing interleaves the halves of its operands. */
  return (Lanes)_mm256_movemask_epi8(_mm256_permute4x64_epi64(packed, _MM_SHUFFLE(3, 1, 2, 0)));
}

static inline Entry row_least(Row row) {
  const __m256i half = _mm256_min_epu16(row.part[0], row.part[1]);
  return least_of_16_bit_entries(
      _mm_min_epu16(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1)));
}

#endif
#endif
