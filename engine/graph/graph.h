/* A graph that can be edited in O(1) per arc. A directed one lists its undirected skeleton, with a
 * weight for each way.
 *
 * A node's neighbours lie in whole blocks of BLOCK_SLOTS slots. Invariant: its slots past its
 * degree hold the node itself, with NO_WEIGHT. A self-loop changes no distance, so a kernel may
 * scan whole blocks and spare itself a branch that it would mispredict at every node of a road
 * network. */
#ifndef DYNDIST_GRAPH_H
#define DYNDIST_GRAPH_H

#include "engine/base/vector.h"

typedef uint32_t Node;
typedef uint32_t Level;  /* a distance, or a bound on one */
typedef uint64_t Weight; /* of an arc or a path */

#define NO_NODE UINT32_MAX
#define NO_LEVEL UINT32_MAX                        /* infinity */
#define NO_WEIGHT UINT64_MAX                       /* of an absent arc, or where there is no path */
#define MAX_TOTAL_WEIGHT ((UINT64_C(1) << 62) - 1) /* so that no sum of two paths overflows */
#define MAX_NODES UINT64_C(2000000000)
#define MAX_EDGES UINT64_C(4000000000)

enum { BLOCK_SLOTS = 4 };

/* Above this degree a neighbour is found by a table, not by scanning. */
enum { HUB_DEGREE = 256 };

typedef VECTOR(Node) Nodes;
typedef VECTOR(Level) Levels;
typedef VECTOR(Weight) Weights;

/* Along the arcs that leave a node, or against those that enter it. */
typedef enum { OUTWARD, INWARD, DIRECTIONS } Direction;

static inline Direction opposite(Direction direction) {
  return direction == OUTWARD ? INWARD : OUTWARD;
}

static inline Weight weight_of_level(Level level) { return level == NO_LEVEL ? NO_WEIGHT : level; }

/* Stops at NO_WEIGHT. */
static inline Weight weight_sum(Weight a, Weight b) { return a + MIN(b, ~a); }

typedef struct {
  Node u, v;
} Edge;
typedef VECTOR(Edge) Edges;

/* A bit beside the degree: the node's list is in the graph's patch, where `block` is both its
 * number and its place. The degree is then the most that the list has at any time of the patch. */
#define PATCHED (UINT32_C(1) << 31)

typedef struct {
  uint32_t block, degree;
} Adjacency;

typedef struct Graph {
  Node node_count;
  uint64_t edge_count;     /* arcs, if it is directed */
  bool weighted, directed; /* the second only with the first */
  VECTOR(Adjacency) adjacency;
  Indices block_counts;
  Nodes heads;
  Weights weights[DIRECTIONS]; /* beside `heads`, as many as graph_directions() */
  struct Graph *patch; /* while threads share the arrays: one thread's own copies of some lists */
} Graph;

typedef struct {
  const Node *heads;
  uint32_t degree;
} Neighbours;

/* Where the node's list is kept: there, `node` becomes the list's number. */
static inline Graph *graph_keeper(const Graph *graph, Node *node) {
  const Adjacency adjacency = graph->adjacency.at[*node];
  if (__builtin_expect(adjacency.degree < PATCHED, 1)) return (Graph *)graph;
  *node = adjacency.block;
  return graph->patch;
}

/* Of a list that the graph itself keeps. */
static inline size_t graph_first_slot(const Graph *graph, Node node) {
  return (size_t)graph->adjacency.at[node].block * BLOCK_SLOTS;
}

static inline Neighbours graph_list(const Graph *graph, Node node) {
  const Graph *keeper = graph_keeper(graph, &node);
  return (Neighbours){keeper->heads.at + graph_first_slot(keeper, node),
                      keeper->adjacency.at[node].degree};
}

static inline uint32_t graph_degree(const Graph *graph, Node node) {
  return graph_list(graph, node).degree;
}

static inline const Node *graph_neighbours(const Graph *graph, Node node) {
  return graph_list(graph, node).heads;
}

/* For how many it keeps weights. */
static inline uint32_t graph_directions(const Graph *graph) {
  return (uint32_t)graph->weighted + graph->directed;
}

/* About what a search of all of it scans, with one for each node. */
static inline double graph_search_arcs(const Graph *graph) {
  return graph->node_count + (double)graph->edge_count * (graph->directed ? 1 : 2);
}

/* Beside its neighbours, in a weighted graph. */
static inline Weight *graph_weights_toward(const Graph *graph, Node node, Direction direction) {
  const Graph *keeper = graph_keeper(graph, &node);
  return keeper->weights[graph->directed ? direction : OUTWARD].at + graph_first_slot(keeper, node);
}

static inline Weight *graph_weights(const Graph *graph, Node node) {
  return graph_weights_toward(graph, node, OUTWARD);
}

static inline Weight graph_weight(const Graph *graph, Node node, uint32_t slot) {
  return graph->weighted ? graph_weights(graph, node)[slot] : 1;
}

__attribute__((always_inline)) static inline void graph_prefetch_list(const Graph *graph,
                                                                      Node node) {
  __builtin_prefetch(graph->heads.at + graph_first_slot(graph, node));
}

/* For a hot loop whose stores would have the compiler load the graph's arrays again and again. */
typedef struct {
  const Adjacency *adjacency;
  const Node *heads, *patch_heads;
  const Graph *graph;
} GraphLists;

static inline GraphLists graph_lists(const Graph *graph) {
  return (GraphLists){graph->adjacency.at, graph->heads.at,
                      graph->patch ? graph->patch->heads.at : NULL, graph};
}

/* Some other node's, if this one's list is patched: good only for fetching ahead. */
__attribute__((always_inline)) static inline const Node *lists_likely(GraphLists lists, Node node) {
  return lists.heads + (size_t)lists.adjacency[node].block * BLOCK_SLOTS;
}

__attribute__((always_inline)) static inline Neighbours lists_at(GraphLists lists, Node node) {
  const uint32_t degree = lists.adjacency[node].degree;
  return __builtin_expect(degree >= PATCHED, 0) ? graph_list(lists.graph, node)
                                                : (Neighbours){lists_likely(lists, node), degree};
}

/* For a kernel that may scan padding: a patched list can have some within its degree. That spares a
 * branch which would be mispredicted at every changed node. */
__attribute__((always_inline)) static inline Neighbours lists_padded(GraphLists lists, Node node) {
  const Adjacency adjacency = lists.adjacency[node];
  const uintptr_t patched = -(uintptr_t)(adjacency.degree / PATCHED),
                  distance = (uintptr_t)lists.patch_heads - (uintptr_t)lists.heads;
  /* NOLINTNEXTLINE(performance-no-int-to-ptr): given the choice of two pointers, GCC branches */
  const Node *heads = (const Node *)((uintptr_t)lists.heads + (distance & patched));
  return (Neighbours){heads + (size_t)adjacency.block * BLOCK_SLOTS, adjacency.degree % PATCHED};
}

static inline uint32_t blocks_for(size_t degree) {
  return (uint32_t)(degree ? (degree + BLOCK_SLOTS - 1) / BLOCK_SLOTS : 1);
}

/* Of the blocks that hold it. */
static inline size_t list_slots(Neighbours list) {
  return (size_t)blocks_for(list.degree) * BLOCK_SLOTS;
}

/* Starts the loads for the nodes that wait in a queue: of the list at `near`, and of what tells
 * where the one a `step` after it lies. */
__attribute__((always_inline)) static inline void
lists_fetch_at(GraphLists lists, const Node *queue, size_t count, size_t near, size_t step) {
  __builtin_prefetch(&lists.adjacency[queue[MIN(near + step, count - 1)]]);
  __builtin_prefetch(lists_padded(lists, queue[MIN(near, count - 1)]).heads);
}

/* For a loop that needs only the lists, and is at `next`. */
__attribute__((always_inline)) static inline void
lists_fetch_ahead(GraphLists lists, const Node *queue, size_t count, size_t next) {
  enum { STEP = 12 };
  lists_fetch_at(lists, queue, count, next + STEP, STEP);
}

Graph graph_without_edges(Node node_count, bool weighted);
Graph graph_copy(const Graph *graph);

void graph_release(Graph *graph);

/* Gives every slot of an unweighted graph NO_WEIGHT, for the caller to replace. */
void graph_add_weights(Graph *graph, bool directed);

/* Appends a copy of the node's list to `patch`, and marks the node as patched by it. The copy must
 * never pass the degree `most`. */
void graph_patch_node(Graph *graph, Node node, uint32_t most, Graph *patch);

/* Makes `copy` the same as `graph`, in the arrays that it has. */
void graph_assign(Graph *copy, const Graph *graph);

/* Adds isolated nodes up to `node_count`. */
void graph_grow(Graph *graph, Node node_count);

/* Each undoes the other exactly, order of neighbours included: removal fills the slot with the last
 * arc, and insertion sends the slot's arc to the end. The new slot has NO_WEIGHT. */
void graph_insert_arc(Graph *graph, Node tail, uint32_t slot, Node head);
void graph_remove_arc(Graph *graph, Node tail, uint32_t slot);

#endif
