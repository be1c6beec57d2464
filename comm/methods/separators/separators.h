/* Exact answers from trees rooted on nested separators, each inside its own cell. */
#ifndef DYNDIST_SEPARATORS_H
#define DYNDIST_SEPARATORS_H

#include "comm/executor/method.h"

extern const Method separators_method;

#endif
