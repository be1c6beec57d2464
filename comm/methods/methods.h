#ifndef DYNDIST_METHODS_H
#define DYNDIST_METHODS_H

#include "comm/coordinator/method.h"

/* Null if there is no such algorithm. */
const Method *method_for(dyndist_algorithm algorithm, bool eager);

#endif
