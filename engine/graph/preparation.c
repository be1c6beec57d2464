#include "engine/graph/preparation.h"

#include "engine/graph/building.h"
#include "engine/graph/ordering.h"

PreparedGraph graph_prepare(Graph graph, bool peels, Communicator communicator) {
  PreparedGraph prepared = {0};
  if (peels) prepared.pendants = pendants_peel(&graph, communicator.threads);
  prepared.order = order_for_locality(&graph, communicator, &prepared.tile_ends);
  prepared.graph = graph_renumbered(&graph, prepared.order.at, communicator);
  graph_release(&graph);
  return prepared;
}
