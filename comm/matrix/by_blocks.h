/* A matrix from the trees' rows (engine/matrix/blocks.h). Each block is a task for the scheduler.
 */
#ifndef DYNDIST_BY_BLOCKS_H
#define DYNDIST_BY_BLOCKS_H

#include "comm/matrix/by_search.h"

/* Returns false, having delivered nothing, if the searches would be cheaper or the labels do not
 * fit in memory. It may have split cells. */
bool matrix_by_blocks(Matrix *matrix, SearchChoice searches);

#endif
