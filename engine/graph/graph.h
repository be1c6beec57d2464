/* An undirected graph that can be edited in O(1) per arc.
 *
 * A node's neighbours lie in whole blocks of BLOCK_SLOTS slots. Invariant: its slots past its
 * degree hold the node itself. A self-loop changes no distance, so a kernel may scan whole blocks
 * and spare itself a branch that it would mispredict at every node of a road network. */
#ifndef DYNDIST_GRAPH_H
#define DYNDIST_GRAPH_H

#include "engine/base/vector.h"

typedef uint32_t Node;
typedef uint32_t Level;  /* a distance, or a bound on one */
typedef uint32_t Weight; /* positive; 0 stands for an absent edge */

#define NO_NODE UINT32_MAX
#define NO_LEVEL UINT32_MAX /* infinity */
#define MAX_NODES UINT64_C(2000000000)
#define MAX_EDGES UINT64_C(4000000000)

enum { BLOCK_SLOTS = 4 };

/* Above this degree a neighbour is found by a table, not by scanning. */
enum { HUB_DEGREE = 256 };

typedef VECTOR(Node) Nodes;
typedef VECTOR(Level) Levels;

typedef struct {
  Node u, v;
} Edge;
typedef VECTOR(Edge) Edges;

typedef struct {
  uint32_t block, degree;
} Adjacency;

typedef struct {
  Node node_count;
  uint64_t edge_count;
  bool weighted;
  VECTOR(Adjacency) adjacency;
  Indices block_counts;
  Nodes heads;
  VECTOR(Weight) weights; /* beside `heads`, if weighted */
} Graph;

static inline uint32_t graph_degree(const Graph *graph, Node node) {
  return graph->adjacency.at[node].degree;
}

static inline size_t graph_first_slot(const Graph *graph, Node node) {
  return (size_t)graph->adjacency.at[node].block * BLOCK_SLOTS;
}

static inline const Node *graph_neighbours(const Graph *graph, Node node) {
  return graph->heads.at + graph_first_slot(graph, node);
}

typedef struct {
  const Node *heads;
  uint32_t degree;
} Neighbours;

static inline Neighbours graph_list(const Graph *graph, Node node) {
  return (Neighbours){graph_neighbours(graph, node), graph_degree(graph, node)};
}

static inline Weight graph_weight(const Graph *graph, Node node, uint32_t slot) {
  return graph->weighted ? graph->weights.at[graph_first_slot(graph, node) + slot] : 1;
}

/* Unweighted; drops loops and repeated edges. O(n + m). */
Graph graph_from_edges(Node node_count, const Edge *edges, size_t count);

Graph graph_without_edges(Node node_count, bool weighted);
Graph graph_copy(const Graph *graph);

/* The same unweighted graph, with node order[i] as node i. Neighbours come in order of falling
 * degree, so that two searches, which mostly meet at a hub, meet early in a level. */
Graph graph_renumbered(const Graph *graph, const Node *order);

void graph_release(Graph *graph);

/* Adds isolated nodes up to `node_count`. */
void graph_grow(Graph *graph, Node node_count);

/* Each undoes the other exactly, order of neighbours included: removal fills the slot with the last
 * arc, and insertion sends the slot's arc to the end. */
void graph_insert_arc(Graph *graph, Node tail, uint32_t slot, Node head, Weight weight);
void graph_remove_arc(Graph *graph, Node tail, uint32_t slot);

#endif
