#include "comm/feed/network.h"

#include "engine/graph/ordering.h"
#include "engine/graph/weighing.h"
#include "engine/graph/zones.h"

static void open_book(EdgeBook *book, GraphFile *file) {
  const Listing *listing = &file->listing;
  table_reserve(&book->by_ends, listing->edges.count);
  table_reserve(&book->by_id, listing->names.count);
  for (size_t i = 0; i < listing->edges.count; i++)
    book_add_edge(book, listing->edges.at[i].ends, listing->edges.at[i].weight);
  for (size_t i = 0; i < listing->names.count; i++)
    book_add_id(book, listing->names.at[i].id, listing->names.at[i].edge,
                listing->names.at[i].first_end);
  listing_release(&file->listing);
}

void network_open(Network *network, GraphFile *file, bool weighted, uint32_t threads) {
  network->book = (EdgeBook){.directed = file->graph.directed, .weighted = weighted};
  network->has_ids = file->has_ids;
  if (weighted && !file->has_ids)
    network->book.total = network->book.greatest_total = graph_total_weight(&file->graph);
  if (file->zones.count) {
    const Graph split = graph_with_zones_split(&file->graph, &file->zones, threads);
    graph_release(&file->graph);
    file->graph = split;
    for (size_t i = 0; i < file->zones.count; i++) names_add_alias(&file->names, file->zones.at[i]);
    RELEASE(file->zones);
  }
  network->names = file->names;
}

void network_follow_order(Network *network, GraphFile *file, const Node *order) {
  const Node count = names_count(&network->names);
  Node *numbers = file->has_ids ? NEW(Node, count) : NULL;
  for (Node node = 0; numbers && node < count; node++) numbers[order[node]] = node;
  for (size_t i = 0; numbers && i < file->listing.edges.count; i++) {
    Edge *ends = &file->listing.edges.at[i].ends;
    *ends = (Edge){numbers[ends->u], numbers[ends->v]};
  }
  for (size_t i = 0; numbers && i < file->listing.names.count; i++)
    file->listing.names.at[i].first_end = numbers[file->listing.names.at[i].first_end];
  release(numbers);
  open_book(&network->book, file);
  if (network->book.total > MAX_TOTAL_WEIGHT) fail(STATUS_INVALID, TOTAL_WEIGHT_REFUSAL);
  names_renumber(&network->names, order);
  if (network->former.numbers.count) reorder_nodes(network->former.numbers.at, order, count);
  if (!network_zone_count(network)) return;
  RESIZE(network->arrivals, count);
  for (Node node = 0; node < count; node++) network->arrivals.at[node] = node;
  for (Node node = 0; node < count; node++)
    if (network_node_of(network, node) != node)
      network->arrivals.at[network_node_of(network, node)] = node;
}

/* Zones make the graph directed, even if the network is not. */
static bool has_arc_pairs(const Network *network) {
  return network->arrivals.count && !network->book.directed;
}

uint64_t network_edge_count(const Network *network) {
  return (network->updates.edge_count - network_zone_count(network)) >> has_arc_pairs(network);
}

void network_list_nodes(const Network *network, Name *nodes) {
  const Names *names = &network->names;
  for (Name name = 0; name < names->by_small_number.count; name++)
    if (names_find(names, name) != NO_NODE) *nodes++ = name;
  Name *rest = nodes;
  for (Node node = 0; node < names_count(names); node++)
    if (names_name(names, node) >= names->by_small_number.count &&
        network_node_of(network, node) == node)
      *nodes++ = names_name(names, node);
  qsort(rest, (size_t)(nodes - rest), sizeof *rest, compare_words);
}

Weight network_weight(Network *network, Edge ends) {
  const bool is_known = MAX(ends.u, ends.v) < names_count(&network->names) && ends.u != ends.v;
  return is_known ? updates_weight(&network->updates, ends.u, network_arrival(network, ends.v))
                  : NO_WEIGHT;
}

bool network_set(Network *network, Edge ends, Weight weight) {
  updates_make_room(&network->updates);
  if (has_arc_pairs(network))
    updates_set(&network->updates, ends.v, network_arrival(network, ends.u), weight);
  return updates_set(&network->updates, ends.u, network_arrival(network, ends.v), weight);
}

static void keep_if_present(Network *network, Edge ends) {
  const Weight weight = network_weight(network, ends);
  if (weight != NO_WEIGHT) book_keep_pair(&network->book, ends, weight);
}

void network_select_node(Network *network, Node node) {
  Nodes *neighbours = &network->neighbours;
  neighbours->count = 0;
  updates_list_neighbours(&network->updates, node, neighbours);
  if (network_arrival(network, node) != node)
    updates_list_neighbours(&network->updates, network_arrival(network, node), neighbours);
  for (size_t i = 0; i < neighbours->count; i++) {
    const Node other = network_node_of(network, neighbours->at[i]);
    keep_if_present(network, (Edge){node, other});
    if (network->book.directed) keep_if_present(network, (Edge){other, node});
  }
  book_select_node(&network->book, node);
}

void network_follow_book(Network *network, Node isolated) {
  const EdgeBook *book = &network->book;
  /* The paper's algorithms take all deletions at a node as one update. They have no zones. */
  if (isolated != NO_NODE && !network->arrivals.count) {
    network->edge_changes += updates_isolate(&network->updates, isolated);
    return;
  }
  for (size_t i = 0; i < book->changed.count; i++)
    network->edge_changes +=
        network_set(network, book->changed.at[i].ends, book->changed.at[i].weight);
}

void network_ask(Network *network, Rank home, Edge *ends, size_t count, bool wants_paths) {
  for (size_t i = 0; ends && network->arrivals.count && i < count; i++)
    if (ends[i].u != ends[i].v) ends[i].v = network_arrival(network, ends[i].v);
  updates_refresh(&network->updates);
  answering_add(network->updates.answering, (QueryRun){home, ends, count, wants_paths});
}

void network_scale(Network *network, Weight factor) {
  book_scale(&network->book, factor);
  updates_scale(&network->updates, factor);
}
