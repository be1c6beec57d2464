/* The fully dynamic reduction (section 4.3). Within a phase the scales follow a derived graph that
 * gets the deletions only. A shortest path either lies in that graph or passes an insertion center,
 * and each of those has a full tree on the true graph. */
#ifndef DYNDIST_PHASED_H
#define DYNDIST_PHASED_H

#include "comm/executor/method.h"

extern const Method phased_lazy_method, phased_eager_method;

#endif
