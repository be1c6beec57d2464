/* Weights that come as doubles, and their unit. */
#ifndef DYNDIST_REAL_WEIGHTS_H
#define DYNDIST_REAL_WEIGHTS_H

#include "engine/graph/graph.h"

/* The decimal places for these beside others, which have `decimals` and add up to `total` units.
 * All that they have, up to nine, while the sum leaves room for heavy updates; and more if that is
 * needed to keep each within a millionth, as far as the sum allows. Only finite ones count. */
uint32_t real_weights_decimals(const double *weights, size_t count, uint32_t decimals,
                               Weight total);

/* NO_WEIGHT for infinity. Fails on NaN, a negative one, or one too large; and, unless `may_round`,
 * if it would change by more than a millionth. */
Weight real_weight_units(double weight, uint32_t decimals, bool may_round);

#endif
