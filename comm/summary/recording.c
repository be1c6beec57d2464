#include "comm/summary/recording.h"

#include "engine/base/random.h"

enum { LOTS_STREAM = 2 };

/* An arrival has its zone's number. */
static Node number_of(const Recording *recording, Node node) {
  return node < recording->numbers.count ? recording->numbers.at[node]
                                         : node - recording->zone_count;
}

static void number_nodes(Recording *recording, const Network *network) {
  *recording = (Recording){.zone_count = network_zone_count(network)};
  Nodes *numbers = &recording->numbers;
  RESIZE(*numbers, network->arrivals.count);
  Node next[] = {recording->zone_count, 0};
  for (Node node = 0; node < numbers->count; node++) {
    const Node arrival = network_arrival(network, node);
    if (network_node_of(network, node) == node)
      numbers->at[node] = numbers->at[arrival] = next[arrival != node]++;
  }
}

/* `is_one_of_two` says that the graph lists the edge from its other end too. */
static void add_arc(const Recording *recording, TemporalGraph *temporal, Edge arc, Weight weight,
                    bool is_one_of_two) {
  const Node u = number_of(recording, arc.u), v = number_of(recording, arc.v);
  if (weight != NO_WEIGHT && u != v && (!is_one_of_two || u < v))
    temporal_add_first_edge(temporal, u, v, weight);
}

TemporalGraph recording_begin(Recording *recording, Network *network) {
  const Graph *graph = stage_graph(network->updates.answering->stage);
  number_nodes(recording, network);
  TemporalGraph temporal = {.weighted = network->book.weighted,
                            .directed = network->book.directed,
                            .node_count = graph->node_count - recording->zone_count,
                            .zone_count = recording->zone_count};
  for (Node node = 0; node < graph->node_count; node++) {
    const Neighbours list = graph_list(graph, node);
    for (uint32_t slot = 0; slot < list.degree; slot++)
      add_arc(recording, &temporal, (Edge){node, list.heads[slot]}, graph_weight(graph, node, slot),
              !temporal.directed);
    const Node parent = pendants_parent(&network->updates.pendants, node);
    for (size_t way = 0; parent != NO_NODE && way <= graph->directed; way++) {
      const Edge arc = way ? (Edge){parent, node} : (Edge){node, parent};
      add_arc(recording, &temporal, arc, updates_weight(&network->updates, arc.u, arc.v),
              graph->directed && !temporal.directed);
    }
  }
  return temporal;
}

Words recording_tie_breakers(const Recording *recording, const Network *network) {
  Words tie_breakers = {0};
  RESIZE(tie_breakers, names_count(&network->names) - recording->zone_count);
  for (Node node = 0; node < names_count(&network->names); node++)
    tie_breakers.at[number_of(recording, node)] =
        random_word(network->updates.answering->stage->options.seed, LOTS_STREAM,
                    names_name(&network->names, node));
  return tie_breakers;
}

static void take_down_pair(const Recording *recording, TemporalGraph *temporal, Network *network,
                           Edge ends) {
  const EdgeId edge =
      temporal_edge(temporal, number_of(recording, ends.u), number_of(recording, ends.v));
  temporal_set(temporal, edge, network_weight(network, ends));
}

void recording_add(const Recording *recording, TemporalGraph *temporal, Network *network,
                   const dyndist_op *op, bool is_idle) {
  const dyndist_op_kind kind = op->kind;
  temporal_grow(temporal, names_count(&network->names) - recording->zone_count);
  const Node u = names_find(&network->names, op->u);
  const bool is_of_node = kind == DYNDIST_ISOLATE || kind == DYNDIST_RESTORE;
  if (is_of_node && u != NO_NODE)
    temporal_mark_removed(temporal, number_of(recording, u), kind == DYNDIST_ISOLATE);
  if (kind == DYNDIST_ISOLATE) {
    if (u != NO_NODE) temporal_isolate(temporal, number_of(recording, u));
  } else if (kind == DYNDIST_RESTORE || kind == DYNDIST_CLOSE || kind == DYNDIST_OPEN) {
    for (size_t i = 0; !is_idle && i < network->book.changed.count; i++)
      take_down_pair(recording, temporal, network, network->book.changed.at[i].ends);
  } else if (!is_idle) {
    take_down_pair(recording, temporal, network, (Edge){u, names_find(&network->names, op->v)});
  }
  temporal->node_update_count += is_of_node;
  temporal->update_count++;
}
