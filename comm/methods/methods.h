#ifndef DYNDIST_METHODS_H
#define DYNDIST_METHODS_H

#include "comm/executor/method.h"

/* Fails if there is none. */
const Method *method_for(const dyndist_options *options, bool has_zones);

#endif
