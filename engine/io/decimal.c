#include "engine/io/decimal.h"

#include <math.h>

/* Past FAR_EXPONENT either way, a number is 0 or too large in any unit. */
enum { HELD_DIGITS = 19, GROUP_DIGITS = 3, FAR_EXPONENT = 100 };

uint64_t power_of_ten(uint32_t exponent) {
#define THREE_FROM(power) UINT64_C(power), UINT64_C(power) * 10, UINT64_C(power) * 100
  static const uint64_t powers[HELD_DIGITS + 1] = {THREE_FROM(1),
                                                   THREE_FROM(1000),
                                                   THREE_FROM(1000000),
                                                   THREE_FROM(1000000000),
                                                   THREE_FROM(1000000000000),
                                                   THREE_FROM(1000000000000000),
                                                   UINT64_C(1000000000000000000),
                                                   UINT64_C(10000000000000000000)};
  return powers[exponent];
}

typedef struct {
  Text rest;
  uint64_t digits;
  int64_t exponent;
  DecimalTail tail;
  bool is_full;
} Scan;

/* Returns how many there were. */
static inline size_t take_digits(Scan *scan, bool are_places) {
  const char *start = scan->rest.at, *c = start;
  for (; c < scan->rest.end && is_digit(*c); c++) {
    if (scan->digits < power_of_ten(HELD_DIGITS - 1)) {
      scan->digits = 10 * scan->digits + (uint64_t)(*c - '0');
      scan->exponent -= are_places;
      continue;
    }
    scan->exponent += !are_places;
    if (!scan->tail && *c != '0')
      scan->tail = !scan->is_full && *c >= '5' ? TAIL_FROM_HALF : TAIL_BELOW_HALF;
    scan->is_full = true;
  }
  scan->rest.at = c;
  return (size_t)(c - start);
}

static bool take(Scan *scan, const char *word) {
  if (!text_starts_with(scan->rest, word)) return false;
  scan->rest.at += strlen(word);
  return true;
}

static DecimalMark mark_at(Text text) {
  if (text_is_empty(text)) return MARK_NONE;
  return *text.at == '.' ? MARK_POINT : *text.at == ',' ? MARK_COMMA : MARK_NONE;
}

/* Whether the text begins with the separator and just three digits. */
static bool begins_group(Text text, const char *separator) {
  if (!text_starts_with(text, separator)) return false;
  const char *start = text.at + strlen(separator), *c = start;
  while (c < text.end && is_digit(*c)) c++;
  return c - start == GROUP_DIGITS;
}

/* A point or comma is sure to group thousands only if another follows. */
static const char *group_separator(Text rest) {
  static const char *const others[] = {" ", "'", "\u2019", "\u00a0", "\u202f", "\u2009", "\xa0"};
  if (mark_at(rest)) {
    const char *separator = *rest.at == '.' ? "." : ",";
    return begins_group(rest, separator) && mark_at((Text){rest.at + 1 + GROUP_DIGITS, rest.end})
               ? separator
               : NULL;
  }
  for (size_t i = 0; !text_is_empty(rest) && i < LENGTH(others); i++)
    if (begins_group(rest, others[i])) return others[i];
  return NULL;
}

/* False if it is begun and has no digits. */
static bool take_exponent(Scan *scan) {
  if (!take(scan, "e") && !take(scan, "d")) return true; /* d is Fortran's */
  const bool is_negative = take(scan, "-");
  if (!is_negative) take(scan, "+");
  const char *start = scan->rest.at;
  int64_t exponent = 0;
  for (; !text_is_empty(scan->rest) && is_digit(*scan->rest.at); scan->rest.at++)
    exponent = MIN(10 * exponent + (*scan->rest.at - '0'), INT32_MAX);
  scan->exponent += is_negative ? -exponent : exponent;
  return scan->rest.at > start;
}

static Decimal normalized(uint64_t digits, int64_t exponent, DecimalTail tail) {
  if (!digits) return (Decimal){0};
  for (; exponent < 0 && !tail && digits % 10 == 0; exponent++) digits /= 10;
  return (Decimal){digits, (int16_t)MAX(-FAR_EXPONENT, MIN(exponent, FAR_EXPONENT)), (uint8_t)tail};
}

static DecimalFault fault_of_word(Text word, bool is_negative) {
  static const char *const unknown[] = {"nan", "na", "n/a", "#n/a", "null", "none"};
  if (text_is(word, "inf") || text_is(word, "infinity") || text_is(word, "\u221e"))
    return is_negative ? DECIMAL_NEGATIVE : DECIMAL_INFINITE;
  for (size_t i = 0; i < LENGTH(unknown); i++)
    if (text_is(word, unknown[i])) return DECIMAL_UNKNOWN;
  return DECIMAL_MALFORMED;
}

static Text without_spaces(Text text) {
  while (text.at < text.end && is_space(*text.at)) text.at++;
  while (text.at < text.end && is_space(text.end[-1])) text.end--;
  if (!text_is_empty(text) && !is_digit(text.end[-1]) && text_ends_with(text, "\u00a0"))
    text.end -= strlen("\u00a0");
  return text;
}

ParsedDecimal decimal_parse(Text text) {
  Scan scan = {.rest = without_spaces(text)};
  if (text_is_empty(scan.rest)) return (ParsedDecimal){.fault = DECIMAL_EMPTY};
  const bool has_sign = !is_digit(*scan.rest.at);
  const bool is_negative = has_sign && (take(&scan, "-") || take(&scan, "\u2212"));
  if (has_sign && !is_negative) take(&scan, "+");
  const Text word = scan.rest;
  size_t count = take_digits(&scan, false);
  const bool may_group = count && count <= GROUP_DIGITS && *word.at != '0';
  const char *separator = may_group ? group_separator(scan.rest) : NULL;
  while (separator && begins_group(scan.rest, separator) && take(&scan, separator))
    take_digits(&scan, false);
  const DecimalMark grouping = separator ? mark_at(text_of(separator)) : MARK_NONE;
  ParsedDecimal parsed = {.mark = mark_at(scan.rest)};
  if (parsed.mark && parsed.mark != grouping) {
    scan.rest.at++;
    const size_t places = take_digits(&scan, true);
    parsed.is_doubtful =
        may_group && !separator && places == GROUP_DIGITS && text_is_empty(scan.rest);
    count += places;
  }
  if (grouping) parsed.mark = grouping == MARK_POINT ? MARK_COMMA : MARK_POINT;
  if (!count || (!text_is_empty(scan.rest) && !take_exponent(&scan)) || !text_is_empty(scan.rest))
    return (ParsedDecimal){.fault = fault_of_word(word, is_negative)};
  if (is_negative && scan.digits) return (ParsedDecimal){.fault = DECIMAL_NEGATIVE};
  parsed.value = normalized(scan.digits, scan.exponent, scan.tail);
  return parsed;
}

Decimal decimal_times_thousand(Decimal value) {
  return normalized(value.digits, value.exponent + GROUP_DIGITS, value.tail);
}

uint64_t decimal_units(Decimal value, uint32_t decimals) {
  const int32_t shift = value.exponent + (int32_t)decimals;
  if (!value.digits || shift < -HELD_DIGITS) return 0;
  if (shift < 0) {
    const uint64_t unit = power_of_ten((uint32_t)-shift);
    return value.digits / unit + (value.digits % unit >= unit / 2);
  }
  uint64_t units;
  if (shift > HELD_DIGITS || (shift && value.tail) ||
      __builtin_mul_overflow(value.digits, power_of_ten((uint32_t)shift), &units))
    return UINT64_MAX;
  return units + (value.tail == TAIL_FROM_HALF);
}

bool decimal_is_near(Decimal value, uint32_t decimals) {
  enum { MILLION = 1000000 };
  if (decimal_places(value) <= decimals) return true;
  const uint32_t dropped = decimal_places(value) - decimals;
  if (dropped > HELD_DIGITS) return false;
  const uint64_t unit = power_of_ten(dropped), rest = value.digits % unit;
  return MIN(rest, unit - rest) <= value.digits / MILLION;
}

uint32_t decimal_places_to_keep(Decimal value, uint32_t at_least) {
  if (decimal_places(value) <= EXACT_DECIMALS) return MAX(decimal_places(value), at_least);
  while (at_least < MAX_DECIMALS && !decimal_is_near(value, at_least)) at_least++;
  return at_least;
}

static double times_power_of_ten(double value, int32_t exponent) {
  for (uint32_t left = (uint32_t)abs(exponent), step; left; left -= step) {
    step = MIN(left, HELD_DIGITS);
    const double power = (double)power_of_ten(step);
    value = exponent < 0 ? value / power : value * power;
  }
  return value;
}

double decimal_magnitude(Decimal value) {
  return times_power_of_ten((double)value.digits, value.exponent);
}

Decimal decimal_of_real(double value) {
  enum { KEPT_DIGITS = 15 };
  if (value < 0x1p63 && value == (double)(int64_t)value)
    return (Decimal){.digits = (uint64_t)value};
  const double digits_per_bit = 0.30102999566398120;
  int32_t exponent = (int32_t)floor(ilogb(value) * digits_per_bit) + 1 - KEPT_DIGITS;
  exponent += times_power_of_ten(value, -exponent) >= 1e15;
  uint64_t digits = (uint64_t)(times_power_of_ten(value, -exponent) + 0.5);
  if (digits % 100000000 == 0) digits /= 100000000, exponent += 8;
  if (digits % 10000 == 0) digits /= 10000, exponent += 4;
  return normalized(digits, exponent, TAIL_NONE);
}

char *put_decimal(char *out, uint64_t units, uint32_t decimals) {
  const uint64_t one = power_of_ten(decimals), fraction = units % one;
  char *point = put_number(out, units / one);
  if (!fraction) return point;
  /* A leading 1 keeps the fraction's zeros, and the point takes its place. */
  char *end = put_number(point, one + fraction);
  *point = '.';
  while (end[-1] == '0') end--;
  return end;
}

ShownDecimal decimal_shown(uint64_t units, uint32_t decimals) {
  ShownDecimal shown;
  *put_decimal(shown.text, units, decimals) = '\0';
  return shown;
}
