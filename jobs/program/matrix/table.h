/* Writes the rows of a matrix as CSV. */
#ifndef DYNDIST_MATRIX_TABLE_H
#define DYNDIST_MATRIX_TABLE_H

#include "jobs/program/run/run.h"

/* Each node's field, with the comma after it. Fields are copied in whole steps, so spare bytes
 * follow. */
typedef struct {
  Bytes text;
  Words starts;
  size_t longest;
} Column;

typedef struct {
  Run *run;
  Column from, to;
  uint32_t decimals;
  uint64_t pairs;
  uint64_t bytes; /* of the output; the run hashes them if it has a checkpoint */
} MatrixTable;

MatrixTable matrix_table_of(Run *run, const Words *from, const Words *to);

/* Tells the lists apart. */
uint64_t matrix_table_hash(const MatrixTable *table);

void matrix_table_add(MatrixTable *table, size_t from, const dyndist_entry *entries, size_t count);
void matrix_table_flush(MatrixTable *table);

#endif
