/* The bytes of an input: a file or "-", decompressed, and taken out of its archive. */
#ifndef DYNDIST_SOURCE_H
#define DYNDIST_SOURCE_H

#include "engine/io/layer.h"

typedef struct {
  Layer file;
  int descriptor;
  uint64_t size; /* 0 unless it is a regular file */
  uint64_t offset;
  bool is_regular, has_thread;
  Layer *top;
  char *name;      /* the path, or the archive member's: for hints from the suffix */
  Failure failure; /* why a read returned -1 */
  Failure damage;  /* found in the archive past the member; reported at the member's end */
} Source;

Source *source_open(const char *path);
void source_close(Source *source);

/* From now on, a compressed file is read ahead by a thread of its own; `offset` is then that one's.
 */
void source_use_thread(Source *source);

/* Returns 0 at the end and -1 on a failure. From a pipe, returns what has come. */
ssize_t source_read(Source *source, char *buffer, size_t size);

/* Whether a read would not block, after waiting up to `milliseconds` for that. */
bool source_is_ready(Source *source, int milliseconds);

#endif
