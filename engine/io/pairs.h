/* Long runs of lines like "12 345" or "a 12 345 67", as nearly all of a large edge list are, read
 * on many threads. */
#ifndef DYNDIST_PAIRS_H
#define DYNDIST_PAIRS_H

#include "engine/graph/graph.h"
#include "engine/io/lines.h"

enum { MOST_PAIR_THREADS = 16 };

/* Zeroed but for `threads`, of which 0 stands for 1, and the form of the lines. */
typedef struct {
  uint32_t threads;
  char letter;                        /* that they begin with, or 0 */
  bool has_weights;                   /* a third number follows the two */
  uint64_t next_try;                  /* the line from which a run is worth looking for */
  Edges parts[MOST_PAIR_THREADS];     /* the numbers as they stand, in order */
  Weights weights[MOST_PAIR_THREADS]; /* beside them */
} Pairs;

/* Takes the next lines that are two numbers from `least` to `most`, with one `separator` between
 * them. Returns how many parts it filled, which may be none. */
size_t pairs_take(Pairs *pairs, Lines *lines, char separator, Node least, Node most);

void pairs_release(Pairs *pairs);

#endif
