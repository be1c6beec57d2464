/* A distance matrix as a min-plus product, block by block. A block is one bundle in one cell, with
 * the sources and targets there; its part of the matrix is the least way over any of its roots.
 *
 * In a split cell the roots are its centers. In a whole one they are the exits of its sources or of
 * its targets, whichever are fewer: every path passes those too. */
#ifndef DYNDIST_BLOCKS_H
#define DYNDIST_BLOCKS_H

#include "engine/matrix/row.h"
#include "engine/separators/dissection.h"

/* A list's node, in the innermost cell of its exits. If their cells do not nest, it is in several.
 */
typedef uint64_t Member; /* the key of that place and of its position in the list */

static inline uint32_t member_position(Member member) { return (uint32_t)member; }

typedef struct {
  Place place; /* NOWHERE for the nodes that have none: all, while the top cell is whole */
  Span members[DIRECTIONS];
  Direction rooted_side; /* DIRECTIONS if its roots are centers */
  Roots roots;
  uint32_t lanes;
  size_t first_label; /* its sources' are by member and lane, and then its targets' by lane */
} Block;

/* Zeroed at first but for the first two, and reused. */
typedef struct {
  const MatrixLists *lists;
  const Dissection *dissection;
  Words members[DIRECTIONS]; /* by place, so each cell's are in a row */
  VECTOR(Block) blocks;      /* outer cells first */
} Blocks;

static inline size_t block_label_count(const Block *block) {
  return block->lanes *
         (span_length(block->members[OUTWARD]) + span_length(block->members[INWARD]));
}

/* For these sources and all targets. */
void blocks_list(Blocks *blocks, const Graph *graph, Span sources);

void blocks_release(Blocks *blocks);

#endif
