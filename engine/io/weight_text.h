/* What graphs and streams alike accept as a weight, and what they say of the rest. */
#ifndef DYNDIST_WEIGHT_TEXT_H
#define DYNDIST_WEIGHT_TEXT_H

#include "engine/io/decimal.h"
#include "engine/io/lines.h"

#define PAST_TOTAL_WEIGHT "past the limit of 2^62 - 1 units"

/* Fails at `line` unless the number was parsed without a fault, or is infinite. */
void weight_require_number(const Lines *lines, uint64_t line, Text text, DecimalFault fault);

/* For a doubtful number that nothing else in the file explains. */
_Noreturn void weight_refuse_doubtful(const Lines *lines, uint64_t line, Text text);

/* For a weight that these places would change by more than a millionth. */
_Noreturn void weight_refuse_loss(const Lines *lines, uint64_t line, uint32_t decimals);

#endif
