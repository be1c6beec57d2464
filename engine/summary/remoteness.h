/* Tells which nodes of a weighted graph are far from those that they reach. O(m log n). */
#ifndef DYNDIST_REMOTENESS_H
#define DYNDIST_REMOTENESS_H

#include "engine/summary/history.h"

/* By node, a guess at its mean distance: its distance to a landmark, and the landmark's mean one.
 * The landmarks are the last nodes of `order` that no other landmark's search has met. The caller
 * releases it. */
double *measure_remoteness(const History *history, Moment moment, const Nodes *order);

#endif
