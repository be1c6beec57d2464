#ifndef DYNDIST_FAILING_ALLOCATOR_H
#define DYNDIST_FAILING_ALLOCATOR_H

#include <stdbool.h>

/* Makes the allocation that many from now fail; 0 for none. Returns whether the one named by the
 * last call was reached. */
bool fail_allocation_number(long number);

#endif
