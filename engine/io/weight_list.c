#include "engine/io/weight_list.h"

#include <inttypes.h>
#include <stdio.h>

void weights_add(WeightList *list, const Lines *lines, uint64_t line, Text text) {
  const ParsedDecimal parsed = decimal_parse(text);
  const Decimal value = parsed.value;
  weight_require_number(lines, line, text, parsed.fault);
  DoubtfulWeight *first = &list->doubtful[parsed.mark];
  if (parsed.is_doubtful && !first->line) {
    first->line = line;
    while (!is_digit(*text.at)) text.at++;
    while (!is_digit(text.end[-1])) text.end--;
    memcpy(first->text, text.at, text_length(text));
  }
  if (!parsed.is_doubtful && !list->sure_lines[parsed.mark]) list->sure_lines[parsed.mark] = line;
  const bool is_infinite = parsed.fault == DECIMAL_INFINITE;
  if (value.exponent || value.tail || parsed.is_doubtful || is_infinite) {
    EXTEND(list->scales, list->values.count, 0);
    PUSH(list->scales, (WeightScale){value.exponent, value.tail,
                                     (uint8_t)(parsed.is_doubtful * parsed.mark), is_infinite});
    const uint32_t decimals = decimal_places_to_keep(value, list->decimals_to_keep);
    if (decimals > list->decimals_to_keep) list->finest_line = line;
    list->decimals_to_keep = decimals;
    list->placeholders += is_infinite;
  }
  PUSH(list->values, value.digits);
  if (value.exponent <= 0 && value.digits < list->heaviest) return;
  const uint64_t whole = decimal_units(value, 0);
  if (whole < list->heaviest) return;
  list->heaviest = whole;
  list->heaviest_line = line;
}

static Decimal value_at(const WeightList *list, size_t index) {
  const WeightScale scale = index < list->scales.count ? list->scales.at[index] : (WeightScale){0};
  return (Decimal){list->values.at[index], scale.exponent, scale.tail};
}

/* As in 1.500 beside 950: a program that pads decimals with zeros pads those of every number. */
static bool looks_grouped(const WeightList *list) {
  size_t doubtful = 0;
  bool is_padded = false;
  for (size_t i = 0; i < list->scales.count; i++) {
    if (!list->scales.at[i].doubtful_mark) continue;
    doubtful++;
    is_padded |= decimal_places(value_at(list, i)) < 3;
  }
  return is_padded && doubtful + list->placeholders < list->values.count;
}

/* Whether the mark in the doubtful weights groups thousands. The other weights must show it; but a
 * point is decimal unless they show otherwise. */
static bool groups_thousands(const WeightList *list, const Lines *lines, Listener listener,
                             DecimalMark mark) {
  const DoubtfulWeight *first = &list->doubtful[mark];
  const DecimalMark other = mark == MARK_POINT ? MARK_COMMA : MARK_POINT;
  const uint64_t same_line = list->sure_lines[mark], other_line = list->sure_lines[other];
  if (!first->line || (same_line && !other_line)) return false;
  const bool is_unexplained = mark == MARK_COMMA || (list->doubts_points && looks_grouped(list));
  if (same_line || (!other_line && is_unexplained))
    weight_refuse_doubtful(lines, first->line, text_of(first->text));
  if (other_line)
    note_at(listener, lines, first->line,
            "the %s in the weight %s is read as a thousands separator, as line %" PRIu64
            " suggests",
            mark == MARK_POINT ? "point" : "comma", first->text, other_line);
  else if (list->doubts_points)
    note_at(listener, lines, first->line,
            "the point in the weight %s is read as a decimal point; if it is a thousands "
            "separator, remove those",
            first->text);
  return other_line;
}

static void resolve_doubts(WeightList *list, const Lines *lines, Listener listener) {
  for (DecimalMark mark = MARK_POINT; mark <= MARK_COMMA; mark++) {
    if (!groups_thousands(list, lines, listener, mark)) continue;
    for (size_t i = 0; i < list->scales.count; i++) {
      if (list->scales.at[i].doubtful_mark != mark) continue;
      const Decimal value = decimal_times_thousand(value_at(list, i));
      list->values.at[i] = value.digits;
      list->scales.at[i].exponent = value.exponent;
    }
  }
}

static double sum_of(const WeightList *list) {
  double sum = 0;
  for (size_t i = 0; i < list->values.count; i++) sum += decimal_magnitude(value_at(list, i));
  return sum;
}

/* The most, up to those needed, at which the sum stays below the limit. */
static uint32_t decimals_below(const WeightList *list, uint32_t needed, double limit) {
  uint32_t decimals = 0;
  for (double sum = needed ? sum_of(list) : 0; decimals < needed && 10 * sum < limit; decimals++)
    sum *= 10;
  return decimals;
}

/* The margins are for the sums' rounding errors. */
static uint32_t choose_decimals(const WeightList *list, int32_t wanted, uint32_t copies) {
  if (wanted >= 0) return (uint32_t)wanted;
  uint32_t needed = 0;
  for (size_t i = 0; i < list->scales.count; i++)
    needed = wanted == DECIMALS_OF_0_2 ? MAX(needed, decimal_places(value_at(list, i)))
                                       : decimal_places_to_keep(value_at(list, i), needed);
  const double count = (double)(list->values.count - list->placeholders);
  return decimals_below(list, MIN(needed, MAX_DECIMALS),
                        wanted == DECIMALS_OF_0_2 ? (1 - 1e-12) * 1e7 * count
                                                  : (1 - 1e-6) * 0x1p62 / copies);
}

static void note_rounding(const WeightList *list, const Lines *lines, Listener listener,
                          uint32_t decimals, const uint64_t counts[2]) {
  char to_zero[64] = "";
  if (counts[1])
    snprintf(to_zero, sizeof to_zero, ", and %" PRIu64 " of those become 0", counts[1]);
  note_at(listener, lines, 0,
          "%" PRIu64 " of %" PRIu64 " weights are rounded to %" PRIu32
          " decimal place%s%s; --decimals sets how many are kept",
          counts[0], list->values.count - list->placeholders, decimals, decimals == 1 ? "" : "s",
          to_zero);
}

uint32_t weights_settle(WeightList *list, const Lines *lines, Listener listener, int32_t wanted,
                        uint32_t copies, Decimals *written) {
  resolve_doubts(list, lines, listener);
  const uint32_t decimals = choose_decimals(list, wanted, copies);
  if (list->heaviest > MAX_TOTAL_WEIGHT) weights_refuse_total(list, lines, decimals);
  for (size_t i = 0; written && i < list->values.count; i++) PUSH(*written, value_at(list, i));
  uint64_t rounded[2] = {0}; /* all, and those to 0 */
  for (size_t i = 0; i < (decimals ? list->values.count : list->scales.count); i++) {
    const Decimal value = value_at(list, i);
    const Weight units = list->values.at[i] = decimal_units(value, decimals);
    if (units > MAX_TOTAL_WEIGHT) weights_refuse_total(list, lines, decimals);
    if (i < list->scales.count && list->scales.at[i].is_infinite) list->values.at[i] = NO_WEIGHT;
    if (decimal_fits(value, decimals)) continue;
    if (wanted == DECIMALS_THAT_KEEP_VALUES && !decimal_is_near(value, decimals))
      weight_refuse_loss(lines, list->finest_line, decimals);
    rounded[0]++;
    rounded[1] += !units;
  }
  if (rounded[0]) note_rounding(list, lines, listener, decimals, rounded);
  RELEASE(list->scales);
  return decimals;
}

void weights_refuse_total(const WeightList *list, const Lines *lines, uint32_t decimals) {
  lines_fail_at(lines, list->heaviest_line,
                "the weights, of which this is the heaviest, add up " PAST_TOTAL_WEIGHT
                " of %s; %s",
                decimal_shown(1, decimals).text,
                decimals ? "give fewer --decimals" : "write them in a larger unit");
}

void weights_release(WeightList *list) {
  RELEASE(list->values);
  RELEASE(list->scales);
}
