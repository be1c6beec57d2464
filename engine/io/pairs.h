/* Long runs of lines like "12 345", as nearly all of a large edge list are, read on many threads.
 */
#ifndef DYNDIST_PAIRS_H
#define DYNDIST_PAIRS_H

#include "engine/graph/graph.h"
#include "engine/io/lines.h"

enum { MOST_PAIR_THREADS = 16 };

/* Zeroed but for `threads`, of which 0 stands for 1. */
typedef struct {
  uint32_t threads;
  uint64_t next_try;              /* the line from which a run is worth looking for */
  Edges parts[MOST_PAIR_THREADS]; /* the numbers as they stand, in order */
} Pairs;

/* Takes the next lines that are two numbers from `least` to `most`, with one `separator` between
 * them. Returns how many parts it filled, which may be none. */
size_t pairs_take(Pairs *pairs, Lines *lines, char separator, Node least, Node most);

void pairs_release(Pairs *pairs);

#endif
