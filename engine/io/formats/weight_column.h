/* Which column of a table holds the weights. */
#ifndef DYNDIST_WEIGHT_COLUMN_H
#define DYNDIST_WEIGHT_COLUMN_H

#include "engine/io/formats/header_words.h"

typedef struct {
  const Fields *names; /* null if the columns have none */
  size_t unnamed;      /* columns to the left of those */
  size_t width;
  size_t ends[2];
  uint64_t line;
  bool has_no_usual_place; /* its format puts other numbers third */
  bool has_times;          /* of events, in a column that is no weight */
} TableHead;

/* The column that --weight gives, or without it the one headed "weight" or "value"; else NO_COLUMN.
 */
size_t weight_column_named(const ReadOptions *options, const Fields *names, size_t unnamed);

/* That one, or else the first beside the ends. If there is none it fails, and says what there is.
 */
size_t weight_column_find(const Reading *reading, const TableHead *head);

#endif
