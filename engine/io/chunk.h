/* A run of operations whose nodes have been looked up. That needs only the names, so it can be done
 * ahead of time, by any thread or rank. */
#ifndef DYNDIST_CHUNK_H
#define DYNDIST_CHUNK_H

#include "engine/base/parallel.h"
#include "engine/io/ops_file.h"

typedef struct {
  Name u, v;
  uint32_t kind; /* its letter */
} NamedOp;

/* Any operation but a distance between two nodes that were found. */
typedef struct {
  uint32_t position, kind;
  Name u, v;
} Detour;

/* Zeroed at first, and reused. */
typedef struct {
  Edges ends; /* by operation; NO_NODE for a name that no node had yet */
  VECTOR(Detour) detours;
  size_t bytes; /* of the lines that were read */
  char gap[FALSE_SHARING_GAP];
} Chunk;

/* So many bytes must be readable after a chunk's text. */
enum { CHUNK_PADDING = 8 };

/* As ops_scan_plain(), but a chunk asks for no path. */
static inline const char *chunk_scan(const char *line, Name *u, Name *v) {
  return *line == 'P' ? NULL : ops_scan_plain(line, u, v);
}

/* The names of so many operations are fetched together, and then looked up. */
enum { CHUNK_PORTION = 256 };

/* Appends up to a portion. */
void chunk_add(Chunk *chunk, const Names *names, const NamedOp *ops, size_t count);

static inline void chunk_clear(Chunk *chunk) { chunk->ends.count = chunk->detours.count = 0; }

/* Reads the first lines of a text of whole ones, as long as they are such. */
void chunk_read(Chunk *chunk, const Names *names, Text text);

#endif
