#include "engine/graph/edge_book.h"

#define NONE TABLE_ABSENT

static uint64_t key_of(const EdgeBook *book, Edge ends) {
  return book->directed || ends.u < ends.v ? pair_key(ends.u, ends.v) : pair_key(ends.v, ends.u);
}

static Weight open_weight(BookEdge edge) { return edge.absence ? NO_WEIGHT : edge.weight; }
static Weight counted(BookEdge edge) { return edge.absence ? 0 : edge.weight; }

static uint32_t push_edge(EdgeBook *book, Edge ends, Weight weight) {
  if (book->edges.count == NONE) fail(STATUS_RESOURCES, "too many edges have been closed");
  const BookEdge edge = {.ends = ends,
                         .weight = weight == NO_WEIGHT && !book->weighted ? 1 : weight,
                         .first_parallel = (uint32_t)book->edges.count,
                         .next_parallel = NONE,
                         .absence = weight == NO_WEIGHT ? EDGE_CLOSED : 0};
  return (uint32_t)PUSH(book->edges, edge);
}

/* Of the first between its ends. */
static void keep_last(EdgeBook *book) {
  table_put(&book->by_ends, key_of(book, book->edges.at[book->kept].ends), (uint32_t)book->kept);
  book->kept++;
}

void book_add_edge(EdgeBook *book, Edge ends, Weight weight) {
  const uint32_t first = table_get(&book->by_ends, key_of(book, ends));
  const uint32_t added = push_edge(book, ends, weight);
  BookEdge *edges = book->edges.at;
  book->greatest_total = book->total = weight_sum(book->total, counted(edges[added]));
  if (first == NONE) {
    keep_last(book);
    return;
  }
  edges[added].first_parallel = first;
  edges[added].next_parallel = edges[first].next_parallel;
  edges[first].next_parallel = added;
  book->kept++;
}

void book_add_id(EdgeBook *book, uint64_t id, uint32_t edge, Node first_end) {
  const IdEntry entry = {edge, table_get(&book->by_id, id), first_end};
  if (book->id_entries.count == NONE) fail(STATUS_RESOURCES, "the edges have too many ids");
  table_put(&book->by_id, id, (uint32_t)PUSH(book->id_entries, entry));
}

static void sort_distinct(Indices *edges) {
  if (edges->count < 2) return;
  SORT(*edges, compare_indices);
  size_t count = 1;
  for (size_t i = 1; i < edges->count; i++)
    if (edges->at[i] != edges->at[count - 1]) edges->at[count++] = edges->at[i];
  edges->count = count;
}

void book_select_pair(EdgeBook *book, Edge ends, Weight weight) {
  uint32_t edge = table_get(&book->by_ends, key_of(book, ends));
  if (edge == NONE) edge = push_edge(book, ends, weight);
  for (; edge != NONE; edge = book->edges.at[edge].next_parallel) PUSH(book->selected, edge);
}

void book_select_id(EdgeBook *book, uint64_t id) {
  for (uint32_t entry = table_get(&book->by_id, id); entry != NONE;
       entry = book->id_entries.at[entry].next)
    if (book->id_entries.at[entry].edge != NONE)
      PUSH(book->selected, book->id_entries.at[entry].edge);
  sort_distinct(&book->selected); /* an edge that is listed from both ends may have its id twice */
}

bool book_has_open_id(const EdgeBook *book, uint64_t id) {
  for (uint32_t entry = table_get(&book->by_id, id); entry != NONE;
       entry = book->id_entries.at[entry].next) {
    const uint32_t edge = book->id_entries.at[entry].edge;
    if (edge != NONE && !book->edges.at[edge].absence) return true;
  }
  return false;
}

bool book_has_pair(const EdgeBook *book, Edge ends) {
  return table_get(&book->by_ends, key_of(book, ends)) != NONE;
}

void book_keep_pair(EdgeBook *book, Edge ends, Weight weight) {
  if (book_has_pair(book, ends)) return;
  push_edge(book, ends, weight);
  keep_last(book);
}

static void list_by_node(EdgeBook *book) {
  for (; book->listed_by_node < book->kept; book->listed_by_node++) {
    BookEdge *edge = &book->edges.at[book->listed_by_node];
    EXTEND(book->by_node, (size_t)MAX(edge->ends.u, edge->ends.v) + 1, 0xff);
    for (size_t end = 0; end < 2; end++) {
      uint32_t *first = &book->by_node.at[end ? edge->ends.v : edge->ends.u];
      edge->next_at[end] = *first;
      *first = (uint32_t)book->listed_by_node;
    }
  }
}

void book_select_node(EdgeBook *book, Node node) {
  list_by_node(book);
  for (uint32_t edge = node < book->by_node.count ? book->by_node.at[node] : NONE; edge != NONE;
       edge = book->edges.at[edge].next_at[book->edges.at[edge].ends.v == node])
    PUSH(book->selected, edge);
}

/* An update of the edge itself settles it, whatever had cut it. */
static BookEdge after(BookEdge edge, EdgeChange change) {
  const uint8_t cut = edge.ends.u == change.node ? EDGE_CUT_AT_U : EDGE_CUT_AT_V;
  const Weight given = change.weight == NO_WEIGHT ? edge.weight : change.weight;
  switch (change.kind) {
  case CHANGE_CLOSE: edge.absence = EDGE_CLOSED; break;
  case CHANGE_OPEN:
  case CHANGE_INSERT:
    edge.weight = change.kind == CHANGE_OPEN ? given : MIN(given, open_weight(edge));
    edge.absence = edge.weight == NO_WEIGHT ? EDGE_CLOSED : 0;
    break;
  case CHANGE_REWEIGH: edge.weight = edge.absence ? edge.weight : given; break;
  case CHANGE_CUT: edge.absence |= edge.absence == EDGE_CLOSED ? 0 : cut; break;
  case CHANGE_RESTORE: edge.absence &= (uint8_t)~cut; break;
  }
  return edge;
}

/* Sets the total that the change would leave. */
static const char *fault_of(const EdgeBook *book, EdgeChange change, Weight *total) {
  Weight removed = 0, added = 0;
  bool opens_any = false;
  for (size_t i = 0; i < book->selected.count; i++) {
    const BookEdge edge = book->edges.at[book->selected.at[i]], changed = after(edge, change);
    removed += counted(edge);
    added = weight_sum(added, counted(changed));
    opens_any |= !changed.absence;
  }
  *total = book->weighted ? weight_sum(book->total - removed, added) : 0;
  if (*total > MAX_TOTAL_WEIGHT) return TOTAL_WEIGHT_REFUSAL;
  if (opens_any || !book->selected.count) return NULL;
  if (change.kind == CHANGE_INSERT)
    return "the edge has never had a weight; give it one, as in A u v 12.5";
  return change.kind == CHANGE_OPEN
             ? "the edge has never had a weight; give it one, as in O id 12.5"
             : NULL;
}

static Weight lightest(const EdgeBook *book, uint32_t edge) {
  Weight least = NO_WEIGHT;
  for (; edge != NONE; edge = book->edges.at[edge].next_parallel)
    least = MIN(least, open_weight(book->edges.at[edge]));
  return least;
}

/* Returns whether that was idle. Each selected edge gives way to the first between its ends. */
static bool change_selected(EdgeBook *book, EdgeChange change) {
  bool is_idle = true;
  for (size_t i = 0; i < book->selected.count; i++) {
    BookEdge *edge = &book->edges.at[book->selected.at[i]];
    const BookEdge changed = after(*edge, change);
    is_idle &= changed.weight == edge->weight && changed.absence == edge->absence;
    *edge = changed;
    book->selected.at[i] = edge->first_parallel;
  }
  return is_idle;
}

const char *book_change(EdgeBook *book, EdgeChange change, bool *is_idle) {
  Weight total;
  const char *fault = fault_of(book, change, &total);
  book->changed.count = 0;
  if (!fault) {
    book->total = total;
    book->greatest_total = MAX(book->greatest_total, total);
    *is_idle = change_selected(book, change);
    sort_distinct(&book->selected);
    for (size_t i = 0; !*is_idle && i < book->selected.count; i++) {
      const uint32_t first = book->selected.at[i];
      PUSH(book->changed, (PairWeight){book->edges.at[first].ends, lightest(book, first)});
    }
  }
  const BookEdge *added = book->edges.count > book->kept ? &book->edges.at[book->kept] : NULL;
  if (added && book->weighted && added->absence && added->weight != NO_WEIGHT) keep_last(book);
  book->edges.count = book->kept;
  book->selected.count = 0;
  return fault;
}

void book_scale(EdgeBook *book, Weight factor) {
  assert(book->total <= book->greatest_total && book->greatest_total <= MAX_TOTAL_WEIGHT / factor);
  book->total *= factor;
  book->greatest_total *= factor;
  for (size_t i = 0; i < book->edges.count; i++)
    if (book->edges.at[i].weight != NO_WEIGHT) book->edges.at[i].weight *= factor;
}
