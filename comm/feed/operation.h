/* Checks one operation, and makes it a query or an update. */
#ifndef DYNDIST_OPERATION_H
#define DYNDIST_OPERATION_H

#include "comm/feed/network.h"

/* `ends` has its nodes, where they are known. Returns false if it refuses the operation, having
 * changed nothing. */
bool operation_apply(Network *network, const dyndist_op *op, Edge ends, Weight weight, bool *idle,
                     Failure *refusal);

#endif
