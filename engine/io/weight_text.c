#include "engine/io/weight_text.h"

void weight_require_number(const Lines *lines, uint64_t line, Text text, DecimalFault fault) {
  static const char *const causes[] = {[DECIMAL_NEGATIVE] = "is negative; weights are 0 or more",
                                       [DECIMAL_UNKNOWN] =
                                           "is not a number; write inf for an edge that is closed",
                                       [DECIMAL_MALFORMED] = "is not a number"};
  if (fault == DECIMAL_EMPTY) lines_fail_at(lines, line, "the edge's weight is missing");
  if (fault && fault != DECIMAL_INFINITE)
    lines_fail_at(lines, line, "the weight \"%.*s\" %s", TEXT_ARGS(text), causes[fault]);
}

void weight_refuse_doubtful(const Lines *lines, uint64_t line, Text text) {
  const ParsedDecimal parsed = decimal_parse(text);
  lines_fail_at(lines, line,
                "the weight \"%.*s\" may have decimals or a thousands separator; write it as %s, "
                "or with a fourth decimal place, as %.*s0",
                TEXT_ARGS(text), decimal_shown(decimal_units(parsed.value, 3), 0).text,
                TEXT_ARGS(text));
}

void weight_refuse_loss(const Lines *lines, uint64_t line, uint32_t decimals) {
  lines_fail_at(lines, line,
                "this weight needs more than the %u decimal places at which the sum of all fits in "
                "62 bits; write inf for a closed edge, or give --decimals %u to round",
                decimals, decimals);
}
