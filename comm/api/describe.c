/* The public calls that describe an oracle's graph. */
#include "comm/api/oracle.h"

uint64_t dyndist_node_count(const dyndist_oracle *oracle) {
  return oracle ? network_node_count(&oracle->feed.network) : 0;
}

uint64_t dyndist_edge_count(const dyndist_oracle *oracle) {
  return oracle ? network_edge_count(&oracle->feed.network) : 0;
}

bool dyndist_is_weighted(const dyndist_oracle *oracle) {
  return oracle && oracle->feed.stage.options.weighted;
}

bool dyndist_is_directed(const dyndist_oracle *oracle) {
  return oracle && oracle->feed.stage.options.directed;
}

uint32_t dyndist_decimals(const dyndist_oracle *oracle) {
  return oracle ? feed_decimals(&oracle->feed) : 0;
}

bool dyndist_has_node(const dyndist_oracle *oracle, dyndist_node node) {
  return oracle && names_find(&oracle->feed.network.names, node) != NO_NODE;
}

uint64_t dyndist_zone_count(const dyndist_oracle *oracle) {
  return oracle ? network_zone_count(&oracle->feed.network) : 0;
}

bool dyndist_is_zone(const dyndist_oracle *oracle, dyndist_node node) {
  if (!oracle) return false;
  const Node found = names_find(&oracle->feed.network.names, node);
  return network_arrival(&oracle->feed.network, found) != found;
}

bool dyndist_has_id(const dyndist_oracle *oracle, dyndist_id id) {
  return oracle && book_has_id(&oracle->feed.network.book, id);
}

bool dyndist_is_id_open(const dyndist_oracle *oracle, dyndist_id id) {
  return oracle && book_has_open_id(&oracle->feed.network.book, id);
}

typedef struct {
  Network *network;
  dyndist_edge edge;
  bool *is_open;
} EdgeQuestion;

static void look_for_edge(void *context) {
  const EdgeQuestion *q = context;
  const Names *names = &q->network->names;
  *q->is_open = network_weight(q->network, (Edge){names_find(names, q->edge.u),
                                                  names_find(names, q->edge.v)}) != NO_WEIGHT;
}

dyndist_status dyndist_is_open(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                               bool *is_open, dyndist_error *error) {
  if (!oracle || !is_open)
    return report_status(STATUS_INVALID, "an oracle and a place for the answer are needed", error);
  return oracle_run(oracle, look_for_edge, &(EdgeQuestion){&oracle->feed.network, {u, v}, is_open},
                    error);
}

typedef struct {
  const Network *network;
  dyndist_node *nodes;
} NodeListing;

static void list_nodes(void *context) {
  const NodeListing *listing = context;
  network_list_nodes(listing->network, listing->nodes);
}

dyndist_status dyndist_list_nodes(dyndist_oracle *oracle, dyndist_node *nodes,
                                  dyndist_error *error) {
  if (!oracle || !nodes)
    return report_status(STATUS_INVALID, "an oracle and a place for its nodes are needed", error);
  return oracle_run(oracle, list_nodes, &(NodeListing){&oracle->feed.network, nodes}, error);
}
