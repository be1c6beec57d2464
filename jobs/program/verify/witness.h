/* What answers are checked against: a changing graph with a textbook search, which shares no code
 * with the trees, the covers, the separators or the bidirectional searches. */
#ifndef DYNDIST_WITNESS_H
#define DYNDIST_WITNESS_H

#include "engine/graph/graph.h"

/* The distance between two nodes, as it was after some number of changes. */
typedef struct {
  uint64_t changes;
  Node x, y;       /* either may be NO_NODE */
  Weight distance; /* NO_WEIGHT if there is no path */
} Question;

typedef struct Witness Witness;
struct Witness {
  /* The first of these makes room for the nodes. With NO_WEIGHT the second deletes the edge. */
  void (*grow)(Witness *witness, Node node_count);
  void (*set)(Witness *witness, Edge edge, Weight weight);
  void (*isolate)(Witness *witness, Node node);

  /* NO_WEIGHT if the edge is absent; and, asked only with weights, if it never was present. */
  Weight (*weight)(Witness *witness, Edge edge);
  Weight (*last_weight)(Witness *witness, Edge edge);

  /* Fills in the distances, and starts the count of changes afresh. */
  void (*answer)(Witness *witness, Question *questions, size_t count);

  uint64_t changes;
  Weight total; /* of the edges' weights, where they have them */
};

/* Each takes over the graph. The first is for one with no weights or directions. */
Witness *witness_by_hops(Graph graph, uint32_t threads);
Witness *witness_by_dijkstra(Graph graph, uint32_t threads);

#endif
