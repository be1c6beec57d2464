/* Exact answers from trees rooted on nested separators, each inside its own cell. */
#ifndef DYNDIST_SEPARATORS_H
#define DYNDIST_SEPARATORS_H

#include "comm/coordinator/method.h"

extern const Method separators_method;

/* For a method that chooses between this one and others. The first two are for revise(). */

/* Keeps the accounts while another method answers. revise() begins with this. */
void separators_follow(void *state);

/* What this many more queries would cost. It may seek the top separator, to know its size. */
double separators_price(void *state, double queries);

/* Splits what pays; the rest of revise(). */
void separators_split(void *state);

/* Gives up all cells. */
void separators_stop(void *state);

#endif
