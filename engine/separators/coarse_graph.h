/* A cell coarsened into small connected coarse nodes, and a sparse, even cut among them. */
#ifndef DYNDIST_COARSE_GRAPH_H
#define DYNDIST_COARSE_GRAPH_H

#include "engine/graph/place.h"
#include "engine/separators/flow.h"

typedef uint32_t CoarseNode;

/* Far-apart coarse nodes, whose distances stand in for coordinates. */
enum { PIVOTS = 4 };

/* A cell that is not split. Cells share the arrays by node, each using its own members' items. */
typedef struct {
  const Graph *graph;
  const Place *places;
  Place place;         /* that its members have */
  const Node *members; /* rising */
  Node member_count;
  CoarseNode *coarse_node_of; /* by node; scratch */
  uint8_t *offsets;           /* by node, within its coarse node; scratch */
  Nodes tile_ends;            /* of the order that the nodes were numbered in; may be empty */
} Territory;

typedef struct {
  CoarseNode count;
  Nodes nodes;    /* coarse node by coarse node */
  Indices starts; /* of each coarse node's nodes, and one past the last */
  FlowNetwork network;
  uint64_t arc_count;    /* of the cell */
  VECTOR(uint8_t) sides; /* by coarse node: 0 or 1 */
  Level
      *levels[PIVOTS]; /* by coarse node: from each pivot, if the largest component had to be cut */
} CoarseGraph;

static inline uint32_t coarse_node_size(const CoarseGraph *coarse, CoarseNode coarse_node) {
  return coarse->starts.at[coarse_node + 1] - coarse->starts.at[coarse_node];
}

/* Of at most `size` nodes, up to 256. False if the cell has too many edges between coarse nodes to
 * be cut.
 */
bool coarse_graph_grow(CoarseGraph *coarse, const Territory *territory, uint32_t size);

/* The same with the tiles as coarse nodes, which is far quicker. False, with nothing to release,
 * also if many have come apart. */
bool coarse_graph_from_tiles(CoarseGraph *coarse, const Territory *territory);

/* Sets the sides, and returns the edges between them. Gives up, and returns more than `limit`, if
 * there must be that many. */
uint64_t coarse_graph_halve(CoarseGraph *coarse, uint64_t limit);

void coarse_graph_release(CoarseGraph *coarse);

#endif
