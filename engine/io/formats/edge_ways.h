/* Which ways each row of a table goes: by a column that tells, or by pgRouting's pair of costs. */
#ifndef DYNDIST_EDGE_WAYS_H
#define DYNDIST_EDGE_WAYS_H

#include "engine/io/formats/edge_layout.h"

typedef struct {
  Reading *reading;
  size_t column; /* NO_COLUMN if there is none */
  const WayColumn *code;
  size_t costs[DIRECTIONS]; /* likewise; a negative cost means no such direction */
  bool lists_both_ways;     /* as OSMnx does: a two-way street mostly has a row for each */
  Words two_way_rows;       /* of such a table */
} EdgeWays;

EdgeWays ways_open(Reading *reading, const EdgeLayout *layout, const TableHead *head,
                   size_t weight_column, Fields *fields);

static inline bool ways_have_costs(const EdgeWays *ways) {
  return ways->costs[INWARD] != NO_COLUMN;
}

/* For the edge just added, if there is a column. */
void ways_direct(EdgeWays *ways, const Fields *row);

/* Whether the row's cost allows this direction. */
bool ways_allow(const EdgeWays *ways, const Fields *row, Direction direction);

void ways_close(EdgeWays *ways);

#endif
