/* Saves how far a curve has come, as little-endian words: CURVE_REVISION, the curve's stamp, its
 * rows, its group, and a checksum. */
#ifndef DYNDIST_SAVED_CURVE_H
#define DYNDIST_SAVED_CURVE_H

#include "comm/summary/curve.h"

/* To be raised by any change to the saved words, or to which sources a multi-source search or a
 * sample has. */
enum { CURVE_REVISION = 2 };

/* All three are for a sealed curve. */
dyndist_state curve_save(Curve *curve, Words *words);

/* Why the curve cannot take the state over, or null if it can. */
const char *curve_state_fault(const Curve *curve, dyndist_state state);

void curve_restore(Curve *curve, dyndist_state state);

#endif
