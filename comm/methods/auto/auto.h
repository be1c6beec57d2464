/* Separators or covers, whichever the outlook makes cheaper; each of them searches where that is
 * cheaper still. Exact answers are worth a little more time. */
#ifndef DYNDIST_AUTO_H
#define DYNDIST_AUTO_H

#include "comm/coordinator/method.h"

extern const Method auto_method;

#endif
