/* What answers are checked against: a changing graph with a textbook search, which shares no code
 * with the trees, the covers, the separators or the bidirectional searches. */
#ifndef DYNDIST_WITNESS_H
#define DYNDIST_WITNESS_H

#include "jobs/program/verify/length.h"

/* The distance between two nodes, as it was after some number of changes. */
typedef struct {
  uint64_t changes;
  Node x, y;       /* either may be NO_NODE */
  Length distance; /* NO_LENGTH if there is no path */
} Question;

typedef struct Witness Witness;
struct Witness {
  /* The first of these makes room for the nodes. With NO_LENGTH the second deletes the edge. */
  void (*grow)(Witness *witness, Node node_count);
  void (*set)(Witness *witness, Edge edge, Length length);

  /* Fills in the distances, and starts the count of changes afresh. */
  void (*answer)(Witness *witness, Question *questions, size_t count);

  uint64_t changes;
};

/* Takes over the graph, which has no weights or directions. */
Witness *witness_by_hops(Graph graph, uint32_t threads);

/* With no edges yet. `is_zone` is by node, for the first ones. */
Witness *witness_by_dijkstra(bool directed, const Bytes *is_zone, uint32_t threads);

#endif
