/* Reads a graph file, and describes the result in a line that a test can compare. */
#ifndef DYNDIST_TEST_READING_H
#define DYNDIST_TEST_READING_H

#include "engine/io/graph_file.h"

typedef struct {
  Failure failure;
  /* "FORMAT NODES: u-v u-v ...", the edges and their ends in text order. An arc is "u>v", and a
   * weight follows as in "u-v=2.5". Then come any zones, as in " zone:u", and any ids with the
   * edges that they name, as in " #7:u>v=3". */
  const char *summary;
  const char *notes;
} ReadResult;

ReadResult read_graph(const char *path, ReadOptions options);

/* `note` is a part of the notes; "" demands that there are none, and null allows any. */
void assert_reads_as(ReadResult result, const char *summary, const char *note);

typedef struct {
  const char *name, *text;
  const char *expected; /* a summary, or the start of an error */
  const char *remark;   /* a part of the notes, as above, or of the error */
  const char *format, *columns, *names;
  bool weighted, directed;
  const char *weight, *decimals;
  bool undirected;
  const char *delimiter, *zones, *ids;
} ReadCase;

#define PATH_123 "edges 3: 1-2 2-3"

ReadResult read_case(const ReadCase *c);
void assert_all_read(const ReadCase *cases, size_t count);
void assert_all_refused(const ReadCase *cases, size_t count);

#define ASSERT_ALL_READ(cases) assert_all_read(cases, LENGTH(cases))
#define ASSERT_ALL_REFUSED(cases) assert_all_refused(cases, LENGTH(cases))

#endif
