/* An oracle's names, for the readers of files. */
#ifndef DYNDIST_NAMER_H
#define DYNDIST_NAMER_H

#include "comm/include/dyndist.h"
#include "engine/io/names.h"

Namer namer_of_oracle(dyndist_oracle *oracle);

#endif
