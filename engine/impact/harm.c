#include "engine/impact/harm.h"

#include "engine/io/decimal.h"

enum { MOST_PLACES = 30, WORD_DIGITS = 19 };

uint32_t amount_places(double total_trips, Weight longest) {
  double most = MAX(total_trips, 1) * (double)MAX(longest, 1);
  uint32_t places = 0;
  for (; places < MOST_PLACES && 10 * most < 0x1p125; places++) most *= 10;
  return places;
}

Amount amount_of(double trips, uint32_t places) {
  const Decimal value = decimal_of_real(trips);
  const int32_t shift = value.exponent + (int32_t)places;
  if (shift < 0) return decimal_units(value, places);
  const uint32_t first = MIN((uint32_t)shift, WORD_DIGITS);
  return (Amount)value.digits * power_of_ten(first) * power_of_ten((uint32_t)shift - first);
}

/* Zeros are dropped first, so that a short decimal becomes the double that is nearest to it. */
double amount_value(Amount amount, uint32_t places) {
  for (uint32_t step = 16; amount && step; step /= 2)
    for (; places >= step && amount % power_of_ten(step) == 0; places -= step)
      amount /= power_of_ten(step);
  return (double)amount / decimal_magnitude((Decimal){.digits = 1, .exponent = (int16_t)places});
}
