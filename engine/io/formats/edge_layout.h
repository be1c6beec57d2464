/* How an edge list is laid out: its delimiter, the rows above its data, and its two columns. */
#ifndef DYNDIST_EDGE_LAYOUT_H
#define DYNDIST_EDGE_LAYOUT_H

#include "engine/io/fields.h"
#include "engine/io/formats/reading.h"

typedef struct {
  char delimiter;
  size_t columns[2];
  uint64_t skipped_lines;  /* up to and including the header */
  const SampleRow *header; /* or null */
  bool is_chosen;          /* by the user or by names in the header, and so beyond doubt */
} EdgeLayout;

char detect_delimiter(const Sample *sample, Fields *fields);
EdgeLayout detect_edge_layout(Reading *reading, Fields *fields);

/* A row with no tab in a list with tabs is split at its blanks. False on a bad quote. */
static inline bool split_row(Fields *fields, Text row, char delimiter) {
  if (delimiter == '\t' && !memchr(row.at, '\t', text_length(row))) delimiter = BLANKS;
  return fields_split(fields, row, delimiter);
}

#endif
