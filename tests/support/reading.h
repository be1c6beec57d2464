/* Reads a graph file, and describes the result in a line that a test can compare. */
#ifndef DYNDIST_TEST_READING_H
#define DYNDIST_TEST_READING_H

#include "engine/io/graph_file.h"

typedef struct {
  Failure failure;
  const char *summary; /* "FORMAT NODES: u-v u-v ...", the edges and their ends in text order */
  const char *notes;
} ReadResult;

ReadResult read_graph(const char *path, const char *format, const char *columns);

/* `note` is a part of the notes; "" demands that there are none, and null allows any. */
void assert_reads_as(ReadResult result, const char *summary, const char *note);

#endif
