/* A stretch of the stream, parsed and with its queries' nodes looked up. That changes nothing, so
 * any thread of any rank can do it. What would change something is left to the coordinator: a new
 * label, the first line, a new decimal mark, or a bad line. */
#ifndef DYNDIST_CHUNK_H
#define DYNDIST_CHUNK_H

#include "engine/base/parallel.h"
#include "engine/io/ops_file.h"

typedef enum {
  ENTRY_QUERIES,   /* of the operation's kind, between known nodes */
  ENTRY_OPERATION, /* any other */
  ENTRY_NOTHING,   /* a line that holds none */
  ENTRY_UNREAD,    /* a line for the coordinator */
  ENTRY_STOP,      /* what follows has not been read */
} EntryKind;

typedef struct {
  EntryKind kind;
  uint32_t count; /* of queries */
  size_t offset;  /* of its line, from the chunk's base */
  Operation op;
} Entry;
typedef VECTOR(Entry) Entries;

/* Zeroed at first, and reused. */
typedef struct {
  Entries entries;
  Edges ends; /* of the queries */
  Fields fields;
  Bytes scratch, tail;
  char gap[FALSE_SHARING_GAP];
} Chunk;

static inline void chunk_clear(Chunk *chunk) { chunk->entries.count = chunk->ends.count = 0; }

typedef struct {
  Name u, v;
  uint32_t kind;   /* its letter */
  uint32_t offset; /* from that of the first */
} NamedOp;

/* The names of so many operations are fetched together, and then looked up. */
enum { CHUNK_PORTION = 256 };

/* Appends up to a portion. */
void chunk_add(Chunk *chunk, const Names *names, const NamedOp *ops, size_t count, size_t offset);

/* Appends whole lines, as `file` would read them. Without one, it stops at any but a plain Q, D or
 * A. */
void chunk_read(Chunk *chunk, const Names *names, const OpsFile *file, const char *base, Text text);

#endif
