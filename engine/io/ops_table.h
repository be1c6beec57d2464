/* A stream of operations as a table, whose header may give the columns in any order, among others.
 */
#ifndef DYNDIST_OPS_TABLE_H
#define DYNDIST_OPS_TABLE_H

#include "engine/io/fields.h"

/* A column that the table lacks is NO_COLUMN. */
typedef struct {
  char delimiter; /* 0 if there is no header */
  size_t width;
  size_t letter, ends[2], weight;
  size_t node, id;    /* for X and R, and for C and O; mostly the first end's */
  ColumnSet doubtful; /* any of which may hold weights, where none is named so */
  bool is_reordered;  /* so that a line cannot be read without the header */
} OpsTable;

/* Whether the line is a header. Only words that no operation could be a slip for count. `weight`,
 * unless null, is what the graph calls its weights. */
bool ops_table_read_header(OpsTable *table, Text line, const char *weight);

#endif
