/* Decimal numbers, read and written exactly and in no locale. */
#ifndef DYNDIST_DECIMAL_H
#define DYNDIST_DECIMAL_H

#include "engine/io/digits.h"

enum { MAX_DECIMALS = 18, DECIMAL_BYTES = 2 * NUMBER_BYTES };

/* What followed the 19 digits that a Decimal holds, as a share of the last. */
typedef enum { TAIL_NONE, TAIL_BELOW_HALF, TAIL_FROM_HALF } DecimalTail;

/* digits * 10^exponent. Unless it has a tail, its last decimal place is not 0. */
typedef struct {
  uint64_t digits;
  int16_t exponent;
  uint8_t tail; /* a DecimalTail */
} Decimal;

typedef enum {
  DECIMAL_OK,
  DECIMAL_EMPTY,
  DECIMAL_NEGATIVE,
  DECIMAL_INFINITE,
  DECIMAL_UNKNOWN, /* NaN, NA and the like */
  DECIMAL_MALFORMED,
} DecimalFault;

/* As a set: what stands before the decimal places. */
typedef enum { MARK_NONE = 0, MARK_POINT = 1, MARK_COMMA = 2 } DecimalMark;

typedef struct {
  Decimal value;
  DecimalFault fault;
  DecimalMark mark; /* that it has, or that its grouping implies */
  /* Like 1,234 or 1.234. `value` takes the mark as decimal, but it may group thousands. */
  bool is_doubtful;
} ParsedDecimal;

/* Reads such as 12, +0.5, 67,5, 1e-3, 1,234.5, 1.234,5 and 1'234. */
ParsedDecimal decimal_parse(Text text);

/* Of a doubtful number whose mark groups thousands. */
Decimal decimal_times_thousand(Decimal value);

static inline uint32_t decimal_places(Decimal value) {
  return value.exponent < 0 ? (uint32_t)-value.exponent : 0;
}

static inline bool decimal_fits(Decimal value, uint32_t decimals) {
  return decimal_places(value) <= decimals && !value.tail;
}

/* Whether rounding to these places changes it by at most a millionth of itself. */
bool decimal_is_near(Decimal value, uint32_t decimals);

/* A number with more places than this is taken for a printed binary fraction. */
enum { EXACT_DECIMALS = 9 };

/* The places that a weight should keep, if those are more than `at_least`: all that it has, up to
 * EXACT_DECIMALS; else the fewest that are near it. */
uint32_t decimal_places_to_keep(Decimal value, uint32_t at_least);

/* Up to 10^19. */
uint64_t power_of_ten(uint32_t exponent);

/* In units of 10^-decimals, with halves rounded up. From 10^19 up, it may be UINT64_MAX. */
uint64_t decimal_units(Decimal value, uint32_t decimals);

/* Roughly, but the same on every machine. */
double decimal_magnitude(Decimal value);

/* Of a finite double from 0 up: a whole number as it is, and else its first 15 significant digits,
 * which are those that it was written with. */
Decimal decimal_of_real(double value);

/* Writes units of 10^-decimals with no trailing zeros, and returns the end. It may write up to
 * DECIMAL_BYTES. */
char *put_decimal(char *out, uint64_t units, uint32_t decimals);

/* All ones stand for no path, which is written as -1. */
static inline char *put_distance(char *out, uint64_t units, uint32_t decimals) {
  const bool has_none = units == UINT64_MAX;
  if (decimals && !has_none) return put_decimal(out, units, decimals);
  *out = '-';
  return put_number(out + has_none, has_none ? 1 : units);
}

static inline void append_decimal(Bytes *out, uint64_t units, uint32_t decimals) {
  RESERVE(*out, out->count + DECIMAL_BYTES);
  char *at = out->at + out->count;
  out->count =
      (size_t)((decimals ? put_decimal(at, units, decimals) : put_number(at, units)) - out->at);
}

/* The same, for a message. */
typedef struct {
  char text[DECIMAL_BYTES];
} ShownDecimal;
ShownDecimal decimal_shown(uint64_t units, uint32_t decimals);

#endif
