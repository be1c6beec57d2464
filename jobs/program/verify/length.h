/* Lengths as the verifier has them: all in one unit, so fine that it need not choose one, and so
 * shares no rounding with a run. */
#ifndef DYNDIST_LENGTH_H
#define DYNDIST_LENGTH_H

#include "engine/graph/graph.h"
#include "engine/io/decimal.h"

/* In units of 10^-MAX_DECIMALS. */
__extension__ typedef unsigned __int128 Length;

#define ONE_LENGTH ((Length)UINT64_C(1000000000000000000))
#define MAX_TOTAL_LENGTH (MAX_TOTAL_WEIGHT * ONE_LENGTH)
#define NO_LENGTH (~(Length)0)

/* Above MAX_TOTAL_LENGTH, it is only known to be so. */
static inline Length length_of(Decimal value) {
  Length length = value.digits;
  for (int32_t shift = value.exponent + MAX_DECIMALS; shift > 0 && length <= MAX_TOTAL_LENGTH;
       shift--)
    length *= 10;
  for (int32_t shift = value.exponent + MAX_DECIMALS; shift < 0; shift++) length /= 10;
  return MIN(length, MAX_TOTAL_LENGTH + 1);
}

#endif
