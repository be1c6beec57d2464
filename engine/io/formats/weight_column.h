/* Which columns of a table hold the weights and the ids. */
#ifndef DYNDIST_WEIGHT_COLUMN_H
#define DYNDIST_WEIGHT_COLUMN_H

#include "engine/io/formats/header_words.h"

typedef struct {
  const Fields *names; /* null if the columns have none */
  size_t unnamed;      /* columns to the left of those */
  size_t width;
  size_t ends[2];
  uint64_t line;
  ColumnSet other_columns; /* that are known to hold no weights */
  bool has_no_usual_place; /* its format puts other numbers third */
  bool has_times;          /* of events, in a column that is no weight */
} TableHead;

/* The column that --weight gives, or without it the one headed "weight" or "value"; else NO_COLUMN.
 */
size_t weight_column_named(const ReadOptions *options, const Fields *names, size_t unnamed);

/* That one, or else the only one that could be; without names, the first beside the ends. If there
 * is none it fails, and says what there is. */
size_t weight_column_find(const Reading *reading, const TableHead *head);

/* The same two for --ids, which must name a column. */
size_t id_column_named(const Reading *reading, const Fields *names, size_t unnamed);
size_t id_column_find(const Reading *reading, const TableHead *head);

#endif
