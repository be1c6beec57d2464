#include "comm/coordinator/weight_book.h"

#include "engine/graph/weighing.h"

static Weight counted(Weight weight) { return weight == NO_WEIGHT ? 0 : weight; }

static uint64_t key_of(const WeightBook *book, Node u, Node v) {
  return book->directed || u < v ? pair_key(u, v) : pair_key(v, u);
}

void weight_book_open(WeightBook *book, const Graph *graph) {
  *book = (WeightBook){.directed = graph->directed, .total = graph_total_weight(graph)};
  if (book->total == NO_WEIGHT) fail(STATUS_INVALID, TOTAL_WEIGHT_REFUSAL);
}

bool weight_book_allows(const WeightBook *book, Weight before, Weight after) {
  return weight_sum(book->total - counted(before), after) <= MAX_TOTAL_WEIGHT;
}

void weight_book_note(WeightBook *book, Node u, Node v, Weight before, Weight after) {
  book->total += counted(after) - counted(before);
  if (before == NO_WEIGHT || after != NO_WEIGHT) return;
  const uint32_t number = table_get(&book->numbers, key_of(book, u, v));
  if (number != TABLE_ABSENT) {
    book->last_weights.at[number] = before;
    return;
  }
  if (book->last_weights.count == TABLE_ABSENT)
    fail(STATUS_RESOURCES, "too many edges have been deleted");
  table_put(&book->numbers, key_of(book, u, v), (uint32_t)PUSH(book->last_weights, before));
}

Weight weight_book_last(const WeightBook *book, Node u, Node v) {
  const uint32_t number = table_get(&book->numbers, key_of(book, u, v));
  return number == TABLE_ABSENT ? NO_WEIGHT : book->last_weights.at[number];
}
