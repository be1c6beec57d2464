#include "comm/feed/loading.h"

static void share_table(Link *link, Table *table) {
  const size_t room = link_broadcast_word(link, table->room);
  table->count = link_broadcast_word(link, table->count);
  if (!room) return;
  if (!link_is_coordinator(link)) table->entries = NEW(TableEntry, room);
  table->room = room;
  link_broadcast(link, table->entries, room * sizeof *table->entries);
}

static void share_names(Link *link, Names *names) {
  BROADCAST_VECTOR(link, names->of_node);
  BROADCAST_VECTOR(link, names->by_small_number);
  share_table(link, &names->by_number);
  BROADCAST_VECTOR(link, names->label_text);
  BROADCAST_VECTOR(link, names->label_starts);
  BROADCAST_VECTOR(link, names->by_label);
  share_table(link, &names->label_by_key);
}

static void share_graph(Link *link, Graph *graph) {
  Graph shape = *graph;
  link_broadcast(link, &shape, sizeof shape);
  graph->node_count = shape.node_count;
  graph->edge_count = shape.edge_count;
  graph->weighted = shape.weighted;
  graph->directed = shape.directed;
  BROADCAST_VECTOR(link, graph->adjacency);
  BROADCAST_VECTOR(link, graph->block_counts);
  BROADCAST_VECTOR(link, graph->heads);
  for (Direction way = 0; way < graph_directions(graph); way++)
    BROADCAST_VECTOR(link, graph->weights[way]);
}

void loading_share(Link *link, GraphFile *file) {
  file->is_unbuilt = link_broadcast_word(link, file->is_unbuilt);
  file->has_ids = link_broadcast_word(link, file->has_ids);
  file->decimals = (uint32_t)link_broadcast_word(link, file->decimals);
  share_names(link, &file->names);
  share_graph(link, &file->graph);
  BROADCAST_VECTOR(link, file->edges);
  BROADCAST_VECTOR(link, file->zones);
  BROADCAST_VECTOR(link, file->listing.edges);
  BROADCAST_VECTOR(link, file->listing.names);
}
