#include "engine/graph/preparation.h"

#include "engine/graph/building.h"
#include "engine/graph/ordering.h"

PreparedGraph graph_prepare(Graph graph, bool peels, Gang gang) {
  PreparedGraph prepared = {0};
  if (peels) prepared.fringe = fringe_peel(&graph, gang.threads);
  prepared.order = order_for_locality(&graph, gang, &prepared.tile_ends);
  prepared.graph = graph_renumbered(&graph, prepared.order.at, gang);
  graph_release(&graph);
  return prepared;
}
