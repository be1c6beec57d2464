/* Real numbers in a table that is too long to keep as text. Its first rows show whether a point or
 * a comma comes before the decimal places, and all others must agree. */
#ifndef DYNDIST_REAL_COLUMN_H
#define DYNDIST_REAL_COLUMN_H

#include "engine/io/decimal.h"
#include "engine/io/lines.h"

typedef struct {
  const char *what; /* for messages, as in "number of trips" */
  bool may_be_negative;
  bool doubts_points; /* the file may be from a spreadsheet that groups thousands by them */
  DecimalMark mark;   /* MARK_NONE until a number has shown it */
} RealColumn;

/* For each cell of the first rows. */
void real_column_see(RealColumn *column, Text cell);

/* Of a cell in the line just read. Fails unless it is a number below 10^18. */
double real_column_read(RealColumn *column, const Lines *lines, Text cell);

#endif
