/* The distances between a block's members and its roots, and their min-plus product. Labels have 32
 * bits, or 64 if they are wide. The top bit is infinity, so that no sum overflows. */
#ifndef DYNDIST_LABELS_H
#define DYNDIST_LABELS_H

#include "engine/matrix/blocks.h"
#include "engine/shard/shard.h"

typedef struct {
  void *at;
  bool is_wide;
} Labels;

static inline size_t label_bytes(bool is_wide) {
  return is_wide ? sizeof(uint64_t) : sizeof(uint32_t);
}

/* Builds the block's bundle, and drops it again. Returns false if its labels must be wide. */
bool labels_find(Labels labels, Shard *shard, uint32_t thread, const Blocks *blocks,
                 const Block *block);

/* Lowers the row by all blocks of one of the sources' members. `sums` is scratch. */
void labels_multiply(Labels labels, Vectors vectors, const Blocks *blocks, size_t member,
                     Words *sums, MatrixRow *row);

#endif
