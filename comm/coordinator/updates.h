/* Carries updates out, on the graph or on its pendant trees, and lets the method hear of them. */
#ifndef DYNDIST_UPDATES_H
#define DYNDIST_UPDATES_H

#include "comm/coordinator/feed.h"

/* Now; NO_WEIGHT if the edge is absent. */
Weight updates_weight(Feed *feed, Node u, Node v);

/* Inserts, reweighs or (with NO_WEIGHT) deletes the edge between two nodes. Returns whether that
 * changed anything. */
bool updates_set(Feed *feed, Node u, Node v, Weight weight);

/* Appends the nodes that have an edge to or from it. */
void updates_list_neighbours(Feed *feed, Node node, Nodes *neighbours);

/* Returns how many edges it has deleted. */
uint64_t updates_isolate(Feed *feed, Node node);

/* Multiplies all weights, while no query is held. The plan stays as it is. */
void updates_scale(Feed *feed, Weight factor);

/* Before nodes are added, or edges changed. */
void updates_make_room(Feed *feed);

#endif
