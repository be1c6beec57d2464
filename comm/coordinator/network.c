#include "comm/coordinator/network.h"

#include "comm/coordinator/updates.h"
#include "engine/graph/weighing.h"
#include "engine/graph/zones.h"

static void open_book(EdgeBook *book, GraphFile *file) {
  const Listing *listing = &file->listing;
  for (size_t i = 0; i < listing->edges.count; i++)
    book_add_edge(book, listing->edges.at[i].ends, listing->edges.at[i].weight);
  for (size_t i = 0; i < listing->names.count; i++)
    book_add_id(book, listing->names.at[i].id, listing->names.at[i].edge);
  listing_release(&file->listing);
}

void network_open(Feed *feed, GraphFile *file, bool weighted, uint32_t threads) {
  feed->book = (EdgeBook){.directed = file->graph.directed, .weighted = weighted};
  feed->has_ids = file->has_ids;
  if (weighted && !file->has_ids)
    feed->book.total = feed->book.greatest_total = graph_total_weight(&file->graph);
  if (file->zones.count) {
    graph_file_build(file, threads);
    const Graph split = graph_with_zones_split(&file->graph, &file->zones, threads);
    graph_release(&file->graph);
    file->graph = split;
    for (size_t i = 0; i < file->zones.count; i++) names_add_alias(&file->names, file->zones.at[i]);
    RELEASE(file->zones);
  }
  feed->names = file->names;
}

void network_follow_order(Feed *feed, GraphFile *file, const Node *order) {
  const Node count = names_count(&feed->names);
  Node *numbers = file->has_ids ? NEW(Node, count) : NULL;
  for (Node node = 0; numbers && node < count; node++) numbers[order[node]] = node;
  for (size_t i = 0; numbers && i < file->listing.edges.count; i++) {
    Edge *ends = &file->listing.edges.at[i].ends;
    *ends = (Edge){numbers[ends->u], numbers[ends->v]};
  }
  release(numbers);
  open_book(&feed->book, file);
  if (feed->book.total > MAX_TOTAL_WEIGHT) fail(STATUS_INVALID, TOTAL_WEIGHT_REFUSAL);
  names_renumber(&feed->names, order);
  if (!network_zone_count(feed)) return;
  RESIZE(feed->arrivals, count);
  for (Node node = 0; node < count; node++) feed->arrivals.at[node] = node;
  for (Node node = 0; node < count; node++)
    if (network_node_of(feed, node) != node) feed->arrivals.at[network_node_of(feed, node)] = node;
}

/* Zones make the graph directed, even if the network is not. */
static bool has_arc_pairs(const Feed *feed) { return feed->arrivals.count && !feed->book.directed; }

uint64_t network_edge_count(const Feed *feed, const Timeline *graph) {
  return (timeline_edge_count(graph) + feed->pendants.edge_count - network_zone_count(feed)) >>
         has_arc_pairs(feed);
}

Weight network_weight(Feed *feed, Edge ends) {
  const bool is_known = MAX(ends.u, ends.v) < names_count(&feed->names) && ends.u != ends.v;
  return is_known ? updates_weight(feed, ends.u, feed_arrival(feed, ends.v)) : NO_WEIGHT;
}

bool network_set(Feed *feed, Edge ends, Weight weight) {
  updates_make_room(feed);
  if (has_arc_pairs(feed)) updates_set(feed, ends.v, feed_arrival(feed, ends.u), weight);
  return updates_set(feed, ends.u, feed_arrival(feed, ends.v), weight);
}

static void keep_if_present(Feed *feed, Edge ends) {
  const Weight weight = network_weight(feed, ends);
  if (weight != NO_WEIGHT) book_keep_pair(&feed->book, ends, weight);
}

void network_select_node(Feed *feed, Node node) {
  Nodes *neighbours = &feed->neighbours;
  neighbours->count = 0;
  updates_list_neighbours(feed, node, neighbours);
  if (feed_arrival(feed, node) != node)
    updates_list_neighbours(feed, feed_arrival(feed, node), neighbours);
  for (size_t i = 0; i < neighbours->count; i++) {
    const Node other = network_node_of(feed, neighbours->at[i]);
    keep_if_present(feed, (Edge){node, other});
    if (feed->book.directed) keep_if_present(feed, (Edge){other, node});
  }
  book_select_node(&feed->book, node);
}

void network_follow_book(Feed *feed, Node isolated) {
  const EdgeBook *book = &feed->book;
  /* The paper's algorithms take all deletions at a node as one update. They have no zones. */
  if (isolated != NO_NODE && !feed->arrivals.count) {
    feed->edge_changes += updates_isolate(feed, isolated);
    return;
  }
  for (size_t i = 0; i < book->changed.count; i++)
    feed->edge_changes += network_set(feed, book->changed.at[i].ends, book->changed.at[i].weight);
}

void network_scale(Feed *feed, Weight factor) {
  book_scale(&feed->book, factor);
  updates_scale(feed, factor);
}
