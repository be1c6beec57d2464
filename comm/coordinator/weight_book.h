/* What the graph does not hold of its weights: their total, and the last of each deleted edge. */
#ifndef DYNDIST_WEIGHT_BOOK_H
#define DYNDIST_WEIGHT_BOOK_H

#include "engine/base/table.h"
#include "engine/graph/graph.h"

#define TOTAL_WEIGHT_REFUSAL                                                                       \
  "the weights add up to 2^62 units or more; use a larger unit, or fewer --decimals"

typedef struct {
  bool directed;
  Weight total;
  Table numbers; /* by edge, among `last_weights` */
  Weights last_weights;
} WeightBook;

/* Fails if the total is past the limit. */
void weight_book_open(WeightBook *book, const Graph *graph);

/* Whether the total stays within the limit; `after` is a real weight. */
bool weight_book_allows(const WeightBook *book, Weight before, Weight after);

void weight_book_note(WeightBook *book, Node u, Node v, Weight before, Weight after);

/* NO_WEIGHT if the edge has never been deleted. */
Weight weight_book_last(const WeightBook *book, Node u, Node v);

#endif
