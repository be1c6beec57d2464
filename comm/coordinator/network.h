/* The network as the caller knows it, above the graph that the shards have. There a zone is two
 * nodes, and only the lightest of parallel edges exists. */
#ifndef DYNDIST_NETWORK_H
#define DYNDIST_NETWORK_H

#include "comm/coordinator/feed.h"
#include "engine/io/graph_file.h"

/* The first takes over the file's names, and splits its zones. The second takes its ids, once the
 * graph has been renumbered. */
void network_open(Feed *feed, GraphFile *file, bool weighted, uint32_t threads);
void network_follow_order(Feed *feed, GraphFile *file, const Node *order);

static inline Node network_zone_count(const Feed *feed) { return feed->names.alias_count; }

/* From the shards' graph. Parallel edges count as one. */
static inline uint64_t network_node_count(const Feed *feed, const Timeline *graph) {
  return timeline_node_count(graph) - network_zone_count(feed);
}
uint64_t network_edge_count(const Feed *feed, const Timeline *graph);

/* The node that the caller knows this one of the graph as. */
static inline Node network_node_of(const Feed *feed, Node node) {
  return feed->arrivals.count ? names_find(&feed->names, names_name(&feed->names, node)) : node;
}

/* Of the lightest open edge; NO_WEIGHT if there is none, or an end is unknown. */
Weight network_weight(Feed *feed, Edge ends);

/* Inserts, reweighs or (with NO_WEIGHT) deletes the edge between two nodes. Returns whether that
 * changed anything. */
bool network_set(Feed *feed, Edge ends, Weight weight);

/* Selects all the node's edges in the book. */
void network_select_node(Feed *feed, Node node);

/* Makes the graph follow the book's last change. `isolated` is the node that it has cut off, or
 * NO_NODE. */
void network_follow_book(Feed *feed, Node isolated);

/* Multiplies all weights. The book must have room for that, and no query may be held. */
void network_scale(Feed *feed, Weight factor);

#endif
