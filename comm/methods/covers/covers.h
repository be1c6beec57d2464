/* Lazy covers. A query asks the bundles of x's and y's centers, or all where they are few, from the
 * plan's coarsest scale to its finest, until its bounds settle it; what is left gets an exact
 * probe. Each scale has one round, so each bundle goes through a window once. */
#ifndef DYNDIST_COVERS_H
#define DYNDIST_COVERS_H

#include "comm/executor/method.h"

extern const Method covers_method;

#endif
