/* What a row of an edge list says beside its ends: the edge's weight, its id, and which ways it
 * goes. */
#ifndef DYNDIST_EDGE_VALUES_H
#define DYNDIST_EDGE_VALUES_H

#include "engine/io/formats/edge_ways.h"
#include "engine/io/formats/weight_attribute.h"

typedef struct {
  Reading *reading;
  size_t weight_column, id_column; /* NO_COLUMN if none is read, or they are in dictionaries */
  bool reads_dictionaries;
  EdgeWays ways;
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

/* Whether a row says nothing but a weight. */
static inline bool values_are_plain(const EdgeValues *values) {
  return values->ways.column == NO_COLUMN && !ways_have_costs(&values->ways) &&
         !values->reading->id_name;
}

/* For the edge just added. */
void values_read(EdgeValues *values, Fields *row);

void values_close(EdgeValues *values);

#endif
