#include "comm/coordinator/loading.h"

#include "comm/server/resources.h"
#include "comm/server/serve_graph.h"

/* In collective loading, each rank takes in the graph nearly three times over. Many on one machine
 * would share its memory's bandwidth for that. */
static bool ranks_suit_collectives(const Link *link, uint32_t threads) {
  enum { RANKS_PER_THREAD = 8, MOST_LOCAL_RANKS = 8 };
  return link->ranks / RANKS_PER_THREAD >= threads && link->local_ranks <= MOST_LOCAL_RANKS;
}

/* A member needs as much memory as rank 0 alone would, and has half of its share for trees. */
static bool graph_suits_collectives(const Link *link, const GraphFile *file) {
  enum { LEAST_EDGES = 1 << 14, NODE_BYTES = 80, EDGE_BYTES = 16 };
  const uint64_t nodes = names_count(&file->names), edges = file->edges.count;
  return file->is_unbuilt && edges >= LEAST_EDGES &&
         NODE_BYTES * nodes + EDGE_BYTES * edges <= link->share.bytes / 2;
}

typedef struct {
  Server *server;
  PreparationOrder order;
  Edges *edges;
  PreparedGraph result;
} OwnPart;

static void do_own_part(void *context) {
  OwnPart *part = context;
  part->result = server_prepare(part->server, part->order, part->edges);
}

static PreparedGraph prepare_collectively(Exchange *exchange, Loading loading, GraphFile *file) {
  const PreparationOrder order = {names_count(&file->names), loading.threads, loading.peels};
  exchange_begin(exchange, REQUEST_PREPARE);
  PUT_ONE(&exchange->common, order);
  exchange->cargo = CARGO_OF(file->edges);
  exchange->shape.is_collective = true;
  OwnPart part = {.server = exchange->server, .order = order, .edges = &file->edges};
  exchange_finish_during(exchange, do_own_part, &part);
  return part.result;
}

static void send_array(Exchange *exchange, GraphArray array, Cargo cargo) {
  exchange_begin(exchange, REQUEST_ARRAY);
  PUT_ONE(&exchange->common, array);
  exchange->cargo = cargo;
  exchange_finish(exchange);
}

static void send_graph(Exchange *exchange, const Graph *graph) {
  send_array(exchange, ARRAY_ADJACENCY, CARGO_OF(graph->adjacency));
  send_array(exchange, ARRAY_BLOCK_COUNTS, CARGO_OF(graph->block_counts));
  send_array(exchange, ARRAY_HEADS, CARGO_OF(graph->heads));
  for (Direction way = 0; way < graph_directions(graph); way++)
    send_array(exchange, (GraphArray)(ARRAY_WEIGHTS + way), CARGO_OF(graph->weights[way]));
}

PreparedGraph loading_run(Exchange *exchange, Loading loading, GraphFile *file) {
  Server *server = exchange->server;
  if (ranks_suit_collectives(&server->link, loading.own_threads) &&
      graph_suits_collectives(&server->link, file))
    return prepare_collectively(exchange, loading, file);
  graph_file_build(file, loading.own_threads);
  server_foresee_graph(server, file->graph.node_count, file->graph.edge_count);
  const PreparedGraph prepared =
      graph_prepare(file->graph, loading.peels, communicator_self(loading.own_threads));
  send_graph(exchange, &prepared.graph);
  return prepared;
}
