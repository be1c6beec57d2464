/* What a graph does not hold of its edges. It has only the lightest open edge between two nodes;
 * the book has the parallel and the closed ones, their last weights and their ids, which edges wait
 * for a node to be restored, and the sum of the open ones' weights.
 *
 * It has the edges that were listed with ids, and those that it must remember. The caller tells it
 * of any other as that is selected.
 *
 * An update selects some edges, changes them, and then makes the graph follow `changed`. */
#ifndef DYNDIST_EDGE_BOOK_H
#define DYNDIST_EDGE_BOOK_H

#include "engine/base/table.h"
#include "engine/graph/graph.h"

#define TOTAL_WEIGHT_REFUSAL                                                                       \
  "the weights add up to 2^62 units or more; use a larger unit, or fewer --decimals"

/* Why an edge is not in the graph, as a set. An edge is closed or cut, but never both. */
typedef enum { EDGE_CLOSED = 1, EDGE_CUT_AT_U = 2, EDGE_CUT_AT_V = 4 } Absence;

typedef struct {
  Edge ends;
  Weight weight;                          /* NO_WEIGHT if it has never had one */
  uint32_t first_parallel, next_parallel; /* a list of all with these ends */
  uint32_t next_at[2];                    /* at u, and at v */
  uint8_t absence;
} BookEdge;

typedef struct {
  uint32_t edge, next;
  Node first_end; /* as it was listed with this id */
} IdEntry;

/* The weight that the graph is to have between two nodes; NO_WEIGHT for none. */
typedef struct {
  Edge ends;
  Weight weight;
} PairWeight;

/* Zeroed but for `directed`, `weighted` and, without ids, the totals. */
typedef struct {
  bool directed, weighted;
  Weight total, greatest_total;
  VECTOR(BookEdge) edges;
  size_t kept; /* of those; any others are only selected */
  Table by_ends;
  Table by_id;
  VECTOR(IdEntry) id_entries;
  Indices by_node; /* these lists are made when a node is selected */
  size_t listed_by_node;

  Indices selected;
  VECTOR(PairWeight) changed;
} EdgeBook;

/* For the start. Edges are numbered as they come; one of NO_WEIGHT is closed, and an id's edge may
 * be TABLE_ABSENT. */
void book_add_edge(EdgeBook *book, Edge ends, Weight weight);
void book_add_id(EdgeBook *book, uint64_t id, uint32_t edge, Node first_end);

static inline bool book_has_id(const EdgeBook *book, uint64_t id) {
  return table_get(&book->by_id, id) != TABLE_ABSENT;
}

bool book_has_open_id(const EdgeBook *book, uint64_t id);

/* Whether it knows all edges between these ends. */
bool book_has_pair(const EdgeBook *book, Edge ends);

/* Whether the graph holds all that an update of an edge needs. */
static inline bool book_is_needless(const EdgeBook *book) { return !book->weighted && !book->kept; }

/* `weight` is the graph's between these ends. */
void book_select_pair(EdgeBook *book, Edge ends, Weight weight);
void book_select_id(EdgeBook *book, uint64_t id);

/* The first is for each of the node's edges in the graph, before it is cut off. */
void book_keep_pair(EdgeBook *book, Edge ends, Weight weight);
void book_select_node(EdgeBook *book, Node node);

typedef enum {
  CHANGE_CLOSE,
  CHANGE_OPEN,    /* with the weight, unless that is NO_WEIGHT */
  CHANGE_INSERT,  /* the same, but an open edge only gets lighter */
  CHANGE_REWEIGH, /* of open edges */
  CHANGE_CUT,     /* at the node */
  CHANGE_RESTORE,
} ChangeKind;

typedef struct {
  ChangeKind kind;
  Weight weight;
  Node node;
} EdgeChange;

/* Changes the selected edges, and lists their pairs unless that was idle. Returns why it cannot,
 * having changed nothing; or null. `is_idle` tells whether all edges stay as they were. */
const char *book_change(EdgeBook *book, EdgeChange change, bool *is_idle);

/* Multiplies all weights. The greatest total must stay within MAX_TOTAL_WEIGHT. */
void book_scale(EdgeBook *book, Weight factor);

#endif
