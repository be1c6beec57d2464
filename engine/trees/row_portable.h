/* Operations on a row of ROW_LANES levels of type Entry, in plain C. All ones is infinity. */
#ifndef DYNDIST_ROW_PORTABLE_H
#define DYNDIST_ROW_PORTABLE_H

typedef struct {
  Entry at[ROW_LANES];
} Row;

static inline Row row_of(Entry value) {
  Row row;
  for (uint32_t lane = 0; lane < ROW_LANES; lane++) row.at[lane] = value;
  return row;
}

static inline Row row_min(Row a, Row b) {
  for (uint32_t lane = 0; lane < ROW_LANES; lane++) a.at[lane] = MIN(a.at[lane], b.at[lane]);
  return a;
}

static inline Row row_max(Row a, Row b) {
  for (uint32_t lane = 0; lane < ROW_LANES; lane++) a.at[lane] = MAX(a.at[lane], b.at[lane]);
  return a;
}

/* Wraps around. */
static inline Row row_minus(Row a, Row b) {
  for (uint32_t lane = 0; lane < ROW_LANES; lane++) a.at[lane] = (Entry)(a.at[lane] - b.at[lane]);
  return a;
}

/* Stops at infinity. */
static inline Row row_plus(Row a, Row b) {
  for (uint32_t lane = 0; lane < ROW_LANES; lane++) {
    const Entry headroom = (Entry)~a.at[lane];
    a.at[lane] = (Entry)(a.at[lane] + MIN(headroom, b.at[lane]));
  }
  return a;
}

/* `row`, with infinity in the lanes where a and b are equal. */
static inline Row row_erase_equal(Row row, Row a, Row b) {
  for (uint32_t lane = 0; lane < ROW_LANES; lane++)
    row.at[lane] = a.at[lane] == b.at[lane] ? INFINITE_ENTRY : row.at[lane];
  return row;
}

static inline Row row_erase(Row row, Lanes lanes) {
  for (uint32_t lane = 0; lane < ROW_LANES; lane++)
    row.at[lane] = lanes >> lane & 1 ? INFINITE_ENTRY : row.at[lane];
  return row;
}

static inline Lanes row_equal(Row a, Row b) {
  uint8_t equal[ROW_LANES];
  for (uint32_t lane = 0; lane < ROW_LANES; lane++) equal[lane] = a.at[lane] == b.at[lane];
  Lanes lanes = 0;
  for (uint32_t first = 0; first < ROW_LANES; first += 8) {
    uint64_t bytes = 0;
    for (uint32_t i = 0; i < 8; i++) bytes |= (uint64_t)equal[first + i] << 8 * i;
    /* The product gathers the low bit of each byte into its top byte. */
    lanes |= (Lanes)(bytes * UINT64_C(0x0102040810204080) >> 56) << first;
  }
  return lanes;
}

static inline bool row_differs(Row a, Row b) { return memcmp(&a, &b, sizeof a) != 0; }

static inline Entry row_least(Row row) {
  Entry least = INFINITE_ENTRY;
  for (uint32_t lane = 0; lane < ROW_LANES; lane++) least = MIN(least, row.at[lane]);
  return least;
}

#endif
