#include "comm/summary/recording.h"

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

typedef struct {
  const Recording *recording;
  TemporalGraph *temporal;
} FirstEdges;

/* With zones, an undirected network's edge is an arc each way. */
static void add_arc(void *context, Edge arc, Weight weight) {
  const FirstEdges *first = context;
  const Node u = number_of(first->recording, arc.u), v = number_of(first->recording, arc.v);
  if (u < v || (u > v && (first->temporal->directed || !first->recording->zone_count)))
    temporal_add_first_edge(first->temporal, u, v, weight);
}

/* Release 0.2.0 had no zones. */
static void add_former_edges(Recording *recording, TemporalGraph *temporal, Network *network) {
  const FormerOrder *former = &network->former;
  temporal->has_former_order = true;
  APPEND(recording->numbers, former->numbers.at, former->numbers.count);
  Node *nodes = NEW(Node, former->numbers.count);
  for (Node node = 0; node < former->numbers.count; node++) nodes[former->numbers.at[node]] = node;
  for (size_t i = 0; i < former->edges.count; i++) {
    const Edge edge = former->edges.at[i];
    const Weight weight = updates_weight(&network->updates, nodes[edge.u], nodes[edge.v]);
    if (weight != NO_WEIGHT) temporal_add_first_edge(temporal, edge.u, edge.v, weight);
  }
  release(nodes);
}

TemporalGraph recording_begin(Recording *recording, Network *network) {
  number_nodes(recording, network);
  TemporalGraph temporal = {.weighted = network->book.weighted,
                            .directed = network->book.directed,
                            .node_count = (Node)network_node_count(network),
                            .zone_count = recording->zone_count};
  if (network->former.numbers.count && !network->edge_changes)
    add_former_edges(recording, &temporal, network);
  else
    updates_visit_arcs(&network->updates, add_arc, &(FirstEdges){recording, &temporal});
  return temporal;
}

Words recording_names(const Recording *recording, const Network *network) {
  Words names = {0};
  RESIZE(names, network_node_count(network));
  for (Node node = 0; node < names_count(&network->names); node++)
    names.at[number_of(recording, node)] = names_name(&network->names, node);
  return names;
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
