/* The fewest nodes whose removal parts some sources from some sinks, either of which may be among
 * them. As many paths share no node, and Dinitz's phases find those.
 *
 * A path enters and leaves each of its nodes once. So the paths are a matching of exits with
 * entrances, in which an unused node is matched with itself, and no arc needs a flow of its own. */
#ifndef DYNDIST_NODE_CUT_H
#define DYNDIST_NODE_CUT_H

#include "engine/graph/graph.h"

typedef enum { SIDE_SOURCES, SIDE_SINKS, SIDE_CUT } Side;

/* Zeroed at first. The caller fills in the first four. */
typedef struct {
  Words ends;  /* by node: where its list ends, and the next begins */
  Nodes heads; /* a node's list has itself and its neighbours */
  Nodes sources, sinks;

  Node count;          /* of nodes; as a node, it stands for all that lies outside */
  Nodes before, after; /* by node: its neighbours on its path */
  Levels to_sink;      /* by node: from its exit, along the steps that could change the paths */
  Nodes queue, trail;  /* the second holds entrances */
  Indices tried;       /* by node: the slots of its list, in this phase */
} NodeCut;

/* The nodes in a minimum cut; or, as soon as they are known to exceed `limit`, some greater number.
 */
uint64_t node_cut_find(NodeCut *cut, uint64_t limit);

/* After a cut within its limit. Of the minimum cuts, it is the one nearest to the sinks. */
static inline Side node_cut_side(const NodeCut *cut, Node node) {
  return cut->to_sink.at[cut->before.at[node]] != NO_LEVEL ? SIDE_SINKS
         : cut->to_sink.at[node] != NO_LEVEL               ? SIDE_CUT
                                                           : SIDE_SOURCES;
}

void node_cut_release(NodeCut *cut);

#endif
