/* Carries updates out, on the graph or on its fringe, and lets the method hear of them. */
#ifndef DYNDIST_UPDATES_H
#define DYNDIST_UPDATES_H

#include "comm/coordinator/feed.h"

/* Now; NO_WEIGHT if the edge is absent, or an end is NO_NODE. */
Weight updates_weight(Feed *feed, Node u, Node v);

/* Inserts, reweighs or (with NO_WEIGHT) deletes an edge. Returns whether that changed anything. */
bool updates_set(Feed *feed, Node u, Node v, Weight weight);

void updates_isolate(Feed *feed, Node node);

/* Before nodes are added, or edges changed. */
void updates_make_room(Feed *feed);

#endif
