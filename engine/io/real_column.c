#include "engine/io/real_column.h"

#define LARGEST_REAL 1e18

/* Returns whether there was one. */
static bool drop_minus(Text *cell) {
  const size_t length = text_starts_with(*cell, "-")        ? 1
                        : text_starts_with(*cell, "\u2212") ? strlen("\u2212")
                                                            : 0;
  cell->at += length;
  return length;
}

void real_column_see(RealColumn *column, Text cell) {
  drop_minus(&cell);
  const ParsedDecimal parsed = decimal_parse(cell);
  if (!column->mark && !parsed.fault && !parsed.is_doubtful) column->mark = parsed.mark;
}

static Decimal with_known_mark(RealColumn *column, const Lines *lines, Text cell,
                               ParsedDecimal parsed) {
  if (!column->mark && parsed.is_doubtful && (parsed.mark == MARK_COMMA || column->doubts_points))
    lines_fail(lines,
               "the %s \"%.*s\" may have decimals or a thousands separator; remove the separator, "
               "or write a fourth decimal place",
               column->what, TEXT_ARGS(cell));
  if (!column->mark) column->mark = parsed.mark;
  if (parsed.mark == column->mark) return parsed.value;
  if (!parsed.is_doubtful)
    lines_fail(lines, "the %s \"%.*s\" has another decimal mark than those above it", column->what,
               TEXT_ARGS(cell));
  return decimal_times_thousand(parsed.value);
}

double real_column_read(RealColumn *column, const Lines *lines, Text cell) {
  Text digits = cell;
  const bool is_negative = column->may_be_negative && drop_minus(&digits);
  const ParsedDecimal parsed = decimal_parse(digits);
  if (parsed.fault == DECIMAL_EMPTY) lines_fail(lines, "the %s is missing", column->what);
  if (parsed.fault)
    lines_fail(lines, "the %s \"%.*s\" is %s", column->what, TEXT_ARGS(cell),
               parsed.fault == DECIMAL_NEGATIVE ? "negative" : "not a finite number");
  const double value =
      decimal_magnitude(parsed.mark ? with_known_mark(column, lines, cell, parsed) : parsed.value);
  if (value >= LARGEST_REAL)
    lines_fail(lines, "the %s \"%.*s\" is too large", column->what, TEXT_ARGS(cell));
  return is_negative ? -value : value;
}
