/* The network as the caller knows it, above the graph that the shards have. There a zone is two
 * nodes, and only the lightest of parallel edges exists. */
#ifndef DYNDIST_NETWORK_H
#define DYNDIST_NETWORK_H

#include "comm/feed/updates.h"
#include "engine/core/former_order.h"
#include "engine/graph/edge_book.h"
#include "engine/io/graph_file.h"

typedef struct {
  Updates updates;
  Names names;
  EdgeBook book;
  bool has_ids;
  Nodes arrivals;   /* by node, as engine/graph/zones.h has them; empty without zones */
  Nodes neighbours; /* scratch */
  uint64_t edge_changes;
  FormerOrder former; /* empty, unless it is read as by release 0.2.0 */
} Network;

/* Where a path to the node ends: at the node itself, unless it is a zone. */
static inline Node network_arrival(const Network *network, Node node) {
  return node < network->arrivals.count ? network->arrivals.at[node] : node;
}

/* The first takes over the file's names, and splits its zones. The second takes its ids, once the
 * graph has been renumbered. */
void network_open(Network *network, GraphFile *file, bool weighted, uint32_t threads);
void network_follow_order(Network *network, GraphFile *file, const Node *order);

static inline Node network_zone_count(const Network *network) { return network->names.alias_count; }

static inline uint64_t network_node_count(const Network *network) {
  return names_count(&network->names) - network_zone_count(network);
}

/* Parallel edges count as one. */
uint64_t network_edge_count(const Network *network);

/* The node that the caller knows this one of the graph as. */
static inline Node network_node_of(const Network *network, Node node) {
  return network->arrivals.count ? names_find(&network->names, names_name(&network->names, node))
                                 : node;
}

/* As dyndist_list_nodes(). */
void network_list_nodes(const Network *network, Name *nodes);

/* Of the lightest open edge; NO_WEIGHT if there is none, or an end is unknown. */
Weight network_weight(Network *network, Edge ends);

/* Inserts, reweighs or (with NO_WEIGHT) deletes the edge between two nodes. Returns whether that
 * changed anything. */
bool network_set(Network *network, Edge ends, Weight weight);

/* Selects all the node's edges in the book. */
void network_select_node(Network *network, Node node);

/* Makes the graph follow the book's last change. `isolated` is the node that it has cut off, or
 * NO_NODE. */
void network_follow_book(Network *network, Node isolated);

/* Its ends are the caller's, and become the graph's. */
void network_ask(Network *network, Rank home, Edge *ends, size_t count, bool wants_paths);

/* Multiplies all weights. The book must have room for that, and no query may be held. */
void network_scale(Network *network, Weight factor);

#endif
