/* The tests' own graph and breadth-first search, which share no logic with the engine's. */
#ifndef DYNDIST_REFERENCE_H
#define DYNDIST_REFERENCE_H

#include "comm/include/dyndist.h"
#include "engine/graph/graph.h"

typedef struct {
  VECTOR(Nodes) lists;
  Levels levels;
  Nodes queue;
} Reference;

static inline Node reference_size(const Reference *graph) { return (Node)graph->lists.count; }
bool reference_has(const Reference *graph, Node u, Node v);

/* Adds nodes as needed. */
void reference_set(Reference *graph, Node u, Node v, bool present);
void reference_apply(Reference *graph, dyndist_op op);

/* Valid until the next call; `queue` then holds the source's component. */
const Level *reference_levels(Reference *graph, Node source);

Edges reference_edges(const Reference *graph);
Graph reference_to_graph(const Reference *graph);

/* False if there is no edge. */
bool reference_random_edge(const Reference *graph, uint64_t *seed, Edge *edge);

typedef enum {
  FAMILY_PATH,
  FAMILY_CYCLE,
  FAMILY_COMB,
  FAMILY_STRIP, /* a grid three nodes wide */
  FAMILY_GRID,
  FAMILY_SPARSE,
  FAMILY_DENSE,
  FAMILY_CLIQUE_CHAIN, /* dense, yet long */
  FAMILY_HUBS,
  FAMILY_ROADS, /* a grid with gaps, whose edges have bends and dead ends; most of it is outside the
                   core */
  FAMILIES
} Family;

Reference reference_make(Family family, Node node_count, uint64_t seed);

#endif
