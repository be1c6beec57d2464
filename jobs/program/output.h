/* Buffered output in which every failed write fails the attempt. */
#ifndef DYNDIST_OUTPUT_H
#define DYNDIST_OUTPUT_H

#include "engine/io/graph_file.h"

typedef struct {
  const char *path; /* for messages */
  int descriptor;
  bool is_regular;
  Bytes pending;
} Output;

/* Null or "-" is standard output. A file is emptied, unless another dyndist is writing it. */
Output *output_open(const char *path);

/* Leaves the file's contents until output_truncate(), so a run can fail early and lose nothing.
 * The caller claims the file first; see claim.h. */
Output *output_open_intact(const char *path);
void output_truncate(Output *output, uint64_t size);

void output_printf(Output *output, const char *format, ...) PRINTF_LIKE(2, 3);

/* Writes a line of a letter, unless that is 0, and two names. */
void output_pair(Output *output, char letter, const Names *names, Name u, Name v);

/* The same with a weight after them, unless that is NO_WEIGHT. */
void output_edge(Output *output, char letter, const Names *names, Name u, Name v, Weight weight,
                 uint32_t decimals);

void output_flush(Output *output);

/* At once, after what is pending. */
void output_write(Output *output, Text text);

/* Flushes, and waits until the data is on the disk. */
void output_sync(Output *output);
void output_close(Output *output);

/* Prints a remark on standard error, unless `quiet`, a bool, is set. */
void print_note(void *quiet, const char *text);

/* What a command reads a graph with, before its options. */
static inline ReadOptions default_reading(bool *quiet) {
  return (ReadOptions){.note = print_note, .note_context = quiet, .decimals = -1};
}

typedef struct {
  const char *role; /* as the user knows it, such as "GRAPH" or "-o" */
  const char *path; /* null if unused; "-" is standard input or output */
} NamedFile;

/* Fails if an output is the same file as an input or another output, by whatever path. */
void require_distinct_files(const NamedFile *inputs, size_t input_count, const NamedFile *outputs,
                            size_t output_count);

#endif
