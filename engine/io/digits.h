/* Decimal numbers, eight digits at a time: their lengths vary, and a loop over the digits would
 * mispredict its end each time. */
#ifndef DYNDIST_DIGITS_H
#define DYNDIST_DIGITS_H

#include "engine/io/text.h"

#include <endian.h>

#define EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

/* As scan_plain_number(), where eight bytes can be read. */
static inline const char *scan_padded_number(const char *c, uint64_t *number) {
  uint64_t word;
  memcpy(&word, c, sizeof word);
  word = le64toh(word) ^ EACH_BYTE('0');
  const uint64_t others = (word | (word + EACH_BYTE(0x76))) & EACH_BYTE(0x80);
  if (!others) return scan_plain_number(c, number);
  const int length = __builtin_ctzll(others) / 8;
  if (!length || (*c == '0' && length > 1)) return NULL;
  /* Neighbouring digits become pairs, and those fours and an eight. */
  word <<= 64 - 8 * length;
  word = word * (10 << 8 | 1) >> 8 & UINT64_C(0x00ff00ff00ff00ff);
  word = word * (100 << 16 | 1) >> 16 & UINT64_C(0x0000ffff0000ffff);
  *number = word * (UINT64_C(10000) << 32 | 1) >> 32;
  return c + length;
}

enum { NUMBER_BYTES = 24 };

/* A number below 10^8, a digit to a byte, the first in the lowest. */
static inline uint64_t eight_digits(uint64_t number) {
  uint64_t word = number / 10000 | number % 10000 << 32;
  uint64_t high = word * 10486 >> 20 & UINT64_C(0x0000007f0000007f);
  word = high | (word - 100 * high) << 16;
  high = word * 103 >> 10 & UINT64_C(0x000f000f000f000f);
  return high | (word - 10 * high) << 8;
}

/* Below 10^4, as most answers are; in half a word, that takes one step less. */
static inline char *put_short_number(char *out, uint32_t number) {
  const uint32_t hundreds = number * 10486 >> 20;
  const uint32_t pairs = hundreds | (number - 100 * hundreds) << 16;
  const uint32_t tens = pairs * 103 >> 10 & 0x000f000f;
  const uint32_t digits = tens | (pairs - 10 * tens) << 8;
  const int zeros = __builtin_ctz(digits | 1U << 24) / 8;
  const uint32_t word = htole32((digits | (uint32_t)EACH_BYTE('0')) >> 8 * zeros);
  memcpy(out, &word, sizeof word);
  return out + 4 - zeros;
}

static inline char *put_long_number(char *out, uint64_t number) {
  enum { EIGHT_DIGITS = 100000000 };
  const bool is_long = number >= EIGHT_DIGITS;
  if (is_long) out = put_long_number(out, number / EIGHT_DIGITS);
  const uint64_t digits = eight_digits(is_long ? number % EIGHT_DIGITS : number);
  const int zeros = is_long ? 0 : __builtin_ctzll(digits | UINT64_C(1) << 56) / 8;
  const uint64_t word = htole64((digits | EACH_BYTE('0')) >> 8 * zeros);
  memcpy(out, &word, sizeof word);
  return out + 8 - zeros;
}

/* Returns the end. It may write up to NUMBER_BYTES. */
static inline char *put_number(char *out, uint64_t number) {
  return number < 10000 ? put_short_number(out, (uint32_t)number) : put_long_number(out, number);
}

static inline void append_number(Bytes *out, uint64_t number) {
  RESERVE(*out, out->count + NUMBER_BYTES);
  out->count = (size_t)(put_number(out->at + out->count, number) - out->at);
}

#endif
