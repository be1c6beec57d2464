/* How an edge list is laid out: its delimiter, the rows above its data, and its two columns. */
#ifndef DYNDIST_EDGE_LAYOUT_H
#define DYNDIST_EDGE_LAYOUT_H

#include "engine/io/formats/rows.h"
#include "engine/io/formats/weight_column.h"

typedef struct {
  char delimiter;
  size_t columns[2];
  size_t width;            /* of the last sampled row */
  uint64_t skipped_lines;  /* up to and including the header */
  const SampleRow *header; /* or null */
  size_t unnamed;          /* columns to the left of those that it names */
  bool is_named;           /* the user or a header gave the columns, beyond doubt */
  bool is_settled; /* they are named or were moved, so the traps of columns 1 and 2 are off */
  bool ends_rows_with_semicolon;
  bool lists_nodes;       /* a row with no ends is a node, named in column 1 */
  const ColumnRule *rule; /* the first that set a column aside, or null */
  size_t aside;
} EdgeLayout;

/* Comes before any line is read. */
EdgeLayout detect_edge_layout(Reading *reading, Fields *fields, char delimiter);

/* With the names of a header, or of a comment that is one, in `names`. Without those, its line and
 * width are 0. */
TableHead layout_table_head(const Reading *reading, const EdgeLayout *layout, Fields *names);

#endif
