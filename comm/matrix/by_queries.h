/* A matrix as a stream of queries, where searches from both ends or the separators' trees beat a
 * search from each source. */
#ifndef DYNDIST_BY_QUERIES_H
#define DYNDIST_BY_QUERIES_H

#include "comm/matrix/rows.h"

/* Returns false, having changed nothing, if one-to-many searches would be cheaper. */
bool matrix_by_queries(Matrix *matrix);

#endif
