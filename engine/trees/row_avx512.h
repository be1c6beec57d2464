/* The operations of row_portable.h in AVX-512, for rows of 64 to 256 bytes. */
#ifndef DYNDIST_ROW_AVX512_H
#define DYNDIST_ROW_AVX512_H

#include <immintrin.h>

#if ENTRY_BITS == 8
#define ENTRY_OP(operation) _mm512_##operation##8
#define EQUAL_LANES _mm512_cmpeq_epi8_mask
typedef char SignedEntry;
typedef __mmask64 PartLanes;
#elif ENTRY_BITS == 64
#define ENTRY_OP(operation) _mm512_##operation##64
#define EQUAL_LANES _mm512_cmpeq_epi64_mask
typedef long long SignedEntry;
typedef __mmask8 PartLanes;
#elif ENTRY_BITS == 32
#define ENTRY_OP(operation) _mm512_##operation##32
#define EQUAL_LANES _mm512_cmpeq_epi32_mask
typedef int SignedEntry;
typedef __mmask16 PartLanes;
#else
#define ENTRY_OP(operation) _mm512_##operation##16
#define EQUAL_LANES _mm512_cmpeq_epi16_mask
typedef short SignedEntry;
typedef __mmask32 PartLanes;
#endif

typedef __m512i Part;
enum { PART_LANES = 512 / ENTRY_BITS, ROW_PARTS = ROW_LANES / PART_LANES };

#include "engine/trees/row_parts.h"

static inline Lanes row_equal(Row a, Row b) {
  Lanes lanes = 0;
  for (size_t i = 0; i < ROW_PARTS; i++)
    lanes |= (Lanes)EQUAL_LANES(a.part[i], b.part[i]) << PART_LANES * i;
  return lanes;
}

static inline Row row_erase(Row row, Lanes lanes) {
  for (size_t i = 0; i < ROW_PARTS; i++)
    row.part[i] = ENTRY_OP(mask_mov_epi)(row.part[i], (PartLanes)(lanes >> PART_LANES * i),
                                         ENTRY_OP(set1_epi)(-1));
  return row;
}

static inline Row row_erase_equal(Row row, Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++)
    row.part[i] = ENTRY_OP(mask_mov_epi)(row.part[i], EQUAL_LANES(a.part[i], b.part[i]),
                                         ENTRY_OP(set1_epi)(-1));
  return row;
}

static inline bool row_differs(Row a, Row b) {
  __mmask16 differing = 0;
  for (size_t i = 0; i < ROW_PARTS; i++)
    differing |= _mm512_cmpneq_epi32_mask(a.part[i], b.part[i]);
  return differing != 0;
}

static inline Entry row_least(Row row) {
  Part least = row_least_part(row);
  least = ENTRY_OP(min_epu)(least, _mm512_shuffle_i64x2(least, least, _MM_SHUFFLE(1, 0, 3, 2)));
  least = ENTRY_OP(min_epu)(least, _mm512_shuffle_i64x2(least, least, _MM_SHUFFLE(2, 3, 0, 1)));
  return least_entry(_mm512_castsi512_si128(least));
}

#endif
