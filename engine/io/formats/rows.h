/* The rows of a delimited table: what separates their fields, and quotes that span lines. */
#ifndef DYNDIST_ROWS_H
#define DYNDIST_ROWS_H

#include "engine/io/formats/sample.h"

/* Comes before any line is read. Where quoted fields span lines, it takes the sample again. */
char detect_delimiter(Sample *sample, Lines *lines, Fields *fields);

/* As --delimiter gives it. */
char delimiter_named(const char *name);

/* Where semicolons have been detected: returns a comma if they are inside the values of a table
 * with commas, and fails if that is in doubt. */
char reconsider_semicolons(const Sample *sample, const Lines *lines, Fields *fields);

/* Whether each row is one tuple, like (1, 2). If so, the sample gets what they hold. */
bool sample_unwrap_tuples(Sample *sample, Fields *fields);

/* What the row's brackets hold, or else the row. */
Text tuple_unwrapped(Text row);

/* The same for adjacency lists, where many rows may be a single node. */
char detect_list_delimiter(const SampleRows *rows, Fields *fields);

/* A row with no tab in a list with tabs is split at its blanks. False on a bad quote. */
static inline bool split_row(Fields *fields, Text row, char delimiter) {
  if (delimiter == '\t' && !memchr(row.at, '\t', text_length(row))) delimiter = BLANKS;
  return fields_split(fields, row, delimiter);
}

/* The rare part of split_whole_row(), after split_row() has failed. */
Text split_open_row(Fields *fields, Text line, char delimiter, Lines *lines, Bytes *joined);

/* Splits the line just read, with the lines that follow if a quote in it is open. Fails on a bad
 * quote. Returns the whole row, which `joined` holds if it spans lines. */
static inline Text split_whole_row(Fields *fields, Text line, char delimiter, Lines *lines,
                                   Bytes *joined) {
  return split_row(fields, line, delimiter)
             ? line
             : split_open_row(fields, line, delimiter, lines, joined);
}

#endif
