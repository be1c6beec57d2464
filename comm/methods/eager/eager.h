/* The paper's own regime: every tree of every scale is built, and repaired after every update.
 * Queries are look-ups. A window's queries all follow its updates, so that a binary search can come
 * back to a scale. */
#ifndef DYNDIST_EAGER_H
#define DYNDIST_EAGER_H

#include "comm/executor/method.h"

extern const Method eager_method;

#endif
