#include "comm/api/source.h"

#include "engine/graph/weighing.h"
#include "engine/io/real_weights.h"

#include <inttypes.h>

static void require_arrays(const dyndist_network *network) {
  if (!network || network->size != sizeof *network)
    fail(STATUS_INVALID, "the network must start from DYNDIST_NETWORK_INIT");
  if (network->edge_count && network->weighted && !network->weights && !network->real_weights)
    fail(STATUS_INVALID, "the weights are null");
  if (network->edge_count && !network->edges) fail(STATUS_INVALID, "the edges are null");
  if (network->zone_count && !network->zones) fail(STATUS_INVALID, "the zones are null");
  graph_require_size("the graph", network->node_count, network->edge_count);
}

static Edges edges_of(const dyndist_network *network) {
  Edges edges = {0};
  RESIZE(edges, network->edge_count);
  for (size_t i = 0; i < edges.count; i++) {
    const dyndist_edge edge = network->edges[i];
    if (MAX(edge.u, edge.v) >= network->node_count)
      fail(STATUS_INVALID, "edge %zu has node %" PRIu64 ", but the node count is %" PRIu64, i,
           MAX(edge.u, edge.v), network->node_count);
    edges.at[i] = (Edge){(Node)edge.u, (Node)edge.v};
  }
  return edges;
}

static Weights real_weights_of(const dyndist_network *network, int32_t wanted, uint32_t *decimals) {
  if (wanted > MAX_DECIMALS) fail(STATUS_INVALID, "the decimals are at most %d", MAX_DECIMALS);
  *decimals = wanted >= 0 ? (uint32_t)wanted
                          : real_weights_decimals(network->real_weights, network->edge_count, 0, 0);
  Weights weights = {0};
  RESIZE(weights, network->edge_count);
  for (size_t i = 0; i < weights.count; i++)
    weights.at[i] = real_weight_units(network->real_weights[i], *decimals, wanted >= 0);
  return weights;
}

static Weights weights_of(const dyndist_network *network) {
  Weights weights = {0};
  for (size_t i = 0; network->weighted && i < network->edge_count; i++) {
    const Weight weight = network->weights[i];
    if (weight > MAX_TOTAL_WEIGHT && weight != DYNDIST_CLOSED)
      fail(STATUS_INVALID, "edge %zu has a weight of 2^62 or more", i);
    PUSH(weights, weight == DYNDIST_CLOSED ? NO_WEIGHT : weight);
  }
  return weights;
}

static Nodes zones_of(const dyndist_network *network) {
  Nodes zones = {0};
  bool *is_zone = NEW(bool, network->zone_count ? network->node_count : 0);
  for (size_t i = 0; i < network->zone_count; i++) {
    const dyndist_node zone = network->zones[i];
    if (zone >= network->node_count)
      fail(STATUS_INVALID, "zone %zu is node %" PRIu64 ", but the node count is %" PRIu64, i, zone,
           network->node_count);
    if (!is_zone[zone]) PUSH(zones, (Node)zone);
    is_zone[zone] = true;
  }
  release(is_zone);
  return zones;
}

GraphFile source_file_of(const dyndist_network *network, const dyndist_options *options,
                         uint32_t threads) {
  const bool directed = options->directed;
  require_arrays(network);
  GraphFile file = {.format = "edges",
                    .is_unbuilt = !network->weighted && !directed,
                    .edges = edges_of(network),
                    .zones = zones_of(network),
                    .has_ids = network->ids};
  names_add_range(&file.names, 0, (Node)network->node_count);
  Weights weights = network->weighted && network->real_weights
                        ? real_weights_of(network, options->decimals, &file.decimals)
                        : weights_of(network);
  for (size_t i = 0; network->ids && i < network->edge_count; i++) {
    if (network->ids[i] >= LABEL_BIT) fail(STATUS_INVALID, "edge %zu has an id of 2^63 or more", i);
    const ListedEdge edge = {.ends = file.edges.at[i], .weight = weights.at ? weights.at[i] : 1};
    listing_add(&file.listing, edge, network->ids[i]);
  }
  if (network->ids && network->lists_both_ends && !directed)
    listing_merge_opposites(&file.listing, true);
  if (file.is_unbuilt) return file;
  file.graph = graph_from_arcs((Node)network->node_count, file.edges.at, weights.at,
                               file.edges.count, directed, threads);
  RELEASE(weights);
  RELEASE(file.edges);
  return file;
}
