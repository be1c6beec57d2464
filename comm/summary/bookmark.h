/* Saves how far a curve has come, as little-endian words: CURVE_REVISION, the curve's stamp, its
 * rows, its chapter, and a checksum. */
#ifndef DYNDIST_BOOKMARK_H
#define DYNDIST_BOOKMARK_H

#include "comm/summary/curve.h"

/* To be raised by any change to the saved words, or to which sources a multi-source search or a
 * sample has. */
enum { CURVE_REVISION = 2 };

/* All three are for a sealed curve. */
void bookmark_save(Curve *curve, Words *words);

/* Why the curve cannot take the state over, or null if it can. */
const char *bookmark_fault(const Curve *curve, dyndist_state state);

void bookmark_restore(Curve *curve, dyndist_state state);

#endif
