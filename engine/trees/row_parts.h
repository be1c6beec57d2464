/* What row_avx2.h and row_avx512.h share: rows made of ROW_PARTS vectors of type Part. */
#ifndef DYNDIST_ROW_PARTS_H
#define DYNDIST_ROW_PARTS_H

#ifndef PART_MIN
#define PART_MIN ENTRY_OP(min_epu)
#define PART_MAX ENTRY_OP(max_epu)
#define PART_OF ENTRY_OP(set1_epi)
#endif

typedef struct {
  Part part[ROW_PARTS];
} Row;

static inline Row row_of(Entry value) {
  Row row;
  for (size_t i = 0; i < ROW_PARTS; i++) row.part[i] = PART_OF((SignedEntry)value);
  return row;
}

static inline Row row_min(Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = PART_MIN(a.part[i], b.part[i]);
  return a;
}

static inline Row row_max(Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = PART_MAX(a.part[i], b.part[i]);
  return a;
}

static inline Row row_minus(Row a, Row b) {
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = ENTRY_OP(sub_epi)(a.part[i], b.part[i]);
  return a;
}

static inline Row row_plus(Row a, Row b) {
#if ENTRY_BITS >= 32
  a = row_min(a, row_minus(row_of(INFINITE_ENTRY), b));
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = ENTRY_OP(add_epi)(a.part[i], b.part[i]);
#else
  for (size_t i = 0; i < ROW_PARTS; i++) a.part[i] = ENTRY_OP(adds_epu)(a.part[i], b.part[i]);
#endif
  return a;
}

static inline Part row_least_part(Row row) {
  for (size_t i = 1; i < ROW_PARTS; i++) row.part[0] = PART_MIN(row.part[0], row.part[i]);
  return row.part[0];
}

static inline Entry least_entry(__m128i entries) {
#if ENTRY_BITS == 64
  return MIN((Entry)_mm_cvtsi128_si64(entries), (Entry)_mm_extract_epi64(entries, 1));
#elif ENTRY_BITS == 32
  entries = _mm_min_epu32(entries, _mm_shuffle_epi32(entries, _MM_SHUFFLE(1, 0, 3, 2)));
  return (Entry)_mm_cvtsi128_si32(_mm_min_epu32(entries, _mm_srli_epi64(entries, 32)));
#else
#if ENTRY_BITS == 8
  entries = _mm_min_epu8(entries, _mm_srli_epi16(entries, 8));
#endif
  return (Entry)_mm_cvtsi128_si32(_mm_minpos_epu16(entries));
#endif
}

#endif
