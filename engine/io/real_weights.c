#include "engine/io/real_weights.h"

#include "engine/graph/edge_book.h"
#include "engine/io/decimal.h"

#include <math.h>

uint32_t real_weights_decimals(const double *weights, size_t count, uint32_t decimals,
                               Weight total) {
  uint32_t needed = decimals, written = decimals;
  double sum = 0;
  for (size_t i = 0; i < count; i++) {
    if (!(weights[i] > 0 && isfinite(weights[i]))) continue;
    const Decimal value = decimal_of_real(weights[i]);
    needed = decimal_places_to_keep(value, needed);
    written = MAX(written, MIN(decimal_places(value), (uint32_t)EXACT_DECIMALS));
    sum += weights[i];
  }
  sum = sum * (double)power_of_ten(decimals) + (double)total;
  for (; (decimals < needed && 10 * sum < 0x1p61) || (decimals < written && 10 * sum < 0x1p54);
       decimals++)
    sum *= 10;
  return decimals;
}

Weight real_weight_units(double weight, uint32_t decimals, bool may_round) {
  if (!(weight >= 0)) fail(STATUS_INVALID, "a weight is negative, or not a number");
  if (isinf(weight)) return NO_WEIGHT;
  const Decimal value = decimal_of_real(weight);
  const Weight units = decimal_units(value, decimals);
  if (units > MAX_TOTAL_WEIGHT || !(may_round || decimal_is_near(value, decimals)))
    fail(STATUS_INVALID, TOTAL_WEIGHT_REFUSAL);
  return units;
}
