#include "comm/server/serve_graph.h"

#include "comm/server/resources.h"
#include "engine/graph/building.h"

#define ADOPT(vector, bytes)                                                                       \
  ((vector).at = (void *)(bytes).at,                                                               \
   (vector).count = (vector).room = (bytes).count / sizeof *(vector).at)

void serve_array(Request *request) {
  const GraphArray array = TAKE_ONE(&request->common, GraphArray);
  Server *server = request->server;
  Graph *graph = &server->loaded;
  if (server->link.rank == 0) return;
  const Bytes cargo = server->inbox.cargo;
  server->inbox.cargo = (Bytes){0};
  if (array == ARRAY_ADJACENCY)
    ADOPT(graph->adjacency, cargo);
  else if (array == ARRAY_BLOCK_COUNTS)
    ADOPT(graph->block_counts, cargo);
  else if (array == ARRAY_HEADS)
    ADOPT(graph->heads, cargo);
  else
    ADOPT(graph->weights[array - ARRAY_WEIGHTS], cargo);
}

static void all_gather_over_link(void *context, void *array, Span own) {
  Link *link = context;
  Failure failure = {.status = STATUS_OK};
  link->calls->all_gather(link, array, own, &failure);
  if (failure.status) fail_again(&failure);
}

PreparedGraph server_prepare(Server *server, PreparationOrder order, Edges *edges) {
  Link *link = &server->link;
  const Communicator communicator = {server_threads(server, order.threads), link->rank, link->ranks,
                                     all_gather_over_link, link};
  const Graph graph = graph_from_edges(order.node_count, edges->at, edges->count, communicator);
  RELEASE(*edges);
  return graph_prepare(graph, order.peels, communicator);
}

void serve_preparation(Request *request) {
  const PreparationOrder order = TAKE_ONE(&request->common, PreparationOrder);
  Server *server = request->server;
  if (server->link.rank == 0) return;
  Edges edges;
  ADOPT(edges, server->inbox.cargo);
  server->inbox.cargo = (Bytes){0};
  PreparedGraph prepared = server_prepare(server, order, &edges);
  server->loaded = prepared.graph;
  RELEASE(prepared.order);
  RELEASE(prepared.tile_ends);
  pendants_release(&prepared.pendants);
}
