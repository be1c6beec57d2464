/* A delimited table beside a graph, as spreadsheets and data frames save them: with any delimiter,
 * titles above its header, and perhaps no name there for its first column. */
#ifndef DYNDIST_TABLE_FILE_H
#define DYNDIST_TABLE_FILE_H

#include "engine/io/formats/sample.h"
#include "engine/io/names.h"
#include "engine/io/notes.h"
#include "engine/io/real_column.h"

typedef struct {
  Lines *lines;
  Namer namer;
  Listener listener;
  Sample sample;
  char delimiter;
  bool is_indented; /* by tabs, which then mark no empty cell */
  Fields header;    /* empty if it has none */
  uint64_t header_line;
  Text row; /* in hand, like its fields */
  Fields fields;
  Bytes joined;
  bool has_noted_comment;
} TableFile;

TableFile table_file_open(const char *path, Namer namer, Listener listener);
void table_file_close(TableFile *table);

/* Takes the first of the first few rows that fits, and returns whether there is one. */
bool table_file_find_header(TableFile *table, bool (*fits)(TableFile *table, const Fields *row));

/* Shows the column the cells of the first rows, in so many columns from `first` on. */
RealColumn table_file_reals(TableFile *table, const char *what, size_t first, size_t count);

/* Takes the next row below the header. */
bool table_file_next(TableFile *table);

/* Of that row; valid until the next call. */
static inline Text table_file_cell(TableFile *table, size_t column) {
  return column < table->fields.all.count ? fields_text(&table->fields, column) : text_of("");
}

/* NO_NAME unless the text names a node. */
Name table_file_find_node(const TableFile *table, Text name);

/* The same, or a failure at the line just read. `what` is its role, as in "origin". */
Name table_file_node(const TableFile *table, Text name, const char *what);

#endif
