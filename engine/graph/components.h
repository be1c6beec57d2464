/* Strong components, in O(n + m). Those of an undirected graph are its plain ones. */
#ifndef DYNDIST_COMPONENTS_H
#define DYNDIST_COMPONENTS_H

#include "engine/graph/graph.h"

/* Replaces `sizes` by the components' counts of nodes. `component_of`, unless null, gets each
 * node's index among them; an arc never leads to a higher one. */
void graph_strong_components(const Graph *graph, Nodes *sizes, Node *component_of);

#endif
