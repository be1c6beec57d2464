/* The rows of a delimited table: what separates their fields, and quotes that span lines. */
#ifndef DYNDIST_ROWS_H
#define DYNDIST_ROWS_H

#include "engine/io/formats/sample.h"

/* Comes before any line is read. Where quoted fields span lines, it takes the sample again. */
char detect_delimiter(Sample *sample, Lines *lines, Fields *fields);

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
