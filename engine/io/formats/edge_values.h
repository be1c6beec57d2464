/* What a row of an edge list says beside its ends: the edge's weight, and which ways it goes. */
#ifndef DYNDIST_EDGE_VALUES_H
#define DYNDIST_EDGE_VALUES_H

#include "engine/io/formats/edge_layout.h"
#include "engine/io/formats/weight_attribute.h"

typedef struct {
  Reading *reading;
  size_t weight_column; /* NO_COLUMN if none is read, or weights are in dictionaries */
  size_t way_column;    /* of arrows, or Gephi's Type; NO_COLUMN if none is read */
  WeightPicker picker;

  /* A delimiter within a number makes two fields of it, and its row wider than it should be. */
  char splitter;      /* 0 if this one does not */
  size_t named_width; /* 0 without a header */
  size_t least_width;
  size_t split_width; /* of the widest row whose weight may be split */
  uint64_t split_line;
} EdgeValues;

/* The delimiter to use where weights are read, given the one that suits the ends. */
char values_delimiter(const Sample *sample, Fields *fields, char delimiter);

EdgeValues values_open(Reading *reading, const EdgeLayout *layout, Fields *fields);

/* For the edge just added. */
void values_read(EdgeValues *values, const Fields *row);

void values_close(EdgeValues *values);

#endif
