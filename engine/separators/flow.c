#include "engine/separators/flow.h"

void network_build(Network *network, Node node_count, const Pipes *pipes) {
  network->node_count = node_count;
  network->first.count = network->roles.count = 0;
  EXTEND(network->first, (size_t)node_count + 2, 0);
  EXTEND(network->roles, node_count, ROLE_FREE);
  RESIZE(network->arcs, 2 * pipes->count);
  RESIZE(network->to_sink, node_count);
  RESIZE(network->cursors, node_count);
  RESIZE(network->queue, (size_t)node_count + 1);
  RESIZE(network->trail, node_count);
  uint32_t *next = network->first.at + 1;
  for (size_t i = 0; i < pipes->count; i++) {
    next[pipes->at[i].tail + 1]++;
    next[pipes->at[i].head + 1]++;
  }
  for (Node node = 0; node < node_count; node++) next[node + 1] += next[node];
  for (size_t i = 0; i < pipes->count; i++) {
    const Pipe pipe = pipes->at[i];
    const uint32_t out = next[pipe.tail]++, in = next[pipe.head]++;
    network->arcs.at[out] = (FlowArc){pipe.head, in, pipe.forward, pipe.backward};
    network->arcs.at[in] = (FlowArc){pipe.tail, out, pipe.backward, pipe.forward};
  }
}

void network_drain(Network *network) {
  for (size_t i = 0; i < network->arcs.count; i++) {
    FlowArc *arc = &network->arcs.at[i];
    arc->room = arc->back = (uint32_t)(((uint64_t)arc->room + arc->back) / 2);
  }
}

/* Only terminals with a neighbour of another role take part. */
static void list_terminals(Network *network) {
  const uint8_t *roles = network->roles.at;
  network->sources.count = network->sinks.count = 0;
  for (Node node = 0; node < network->node_count; node++) {
    if (roles[node] == ROLE_FREE) continue;
    uint32_t arc = network->first.at[node];
    while (arc < network->first.at[node + 1] && roles[network->arcs.at[arc].head] == roles[node])
      arc++;
    Nodes *terminals = roles[node] == ROLE_SOURCE ? &network->sources : &network->sinks;
    if (arc < network->first.at[node + 1]) PUSH(*terminals, node);
  }
}

static void label_from_sinks(Network *network) {
  Level *to_sink = network->to_sink.at;
  Node *queue = network->queue.at;
  const uint32_t *first = network->first.at;
  const FlowArc *arcs = network->arcs.at;
  /* Sources wear a label meanwhile, so that the search does not enter them. */
  for (Node node = 0; node < network->node_count; node++)
    to_sink[node] = network->roles.at[node] == ROLE_FREE ? NO_LEVEL : 0;
  size_t end = 0;
  for (; end < network->sinks.count; end++) queue[end] = network->sinks.at[end];
  for (size_t next = 0; next < end; next++) {
    const Node node = queue[next];
    const Level below = to_sink[node] + 1;
    for (uint32_t arc = first[node], stop = first[node + 1]; arc < stop; arc++) {
      const Node head = arcs[arc].head;
      const Level before = to_sink[head], offer = arcs[arc].back ? below : NO_LEVEL;
      queue[end] = head;
      end += offer < before;
      to_sink[head] = MIN(offer, before);
    }
  }
  for (Node node = 0; node < network->node_count; node++)
    if (network->roles.at[node] == ROLE_SOURCE) to_sink[node] = NO_LEVEL;
  memcpy(network->cursors.at, first, network->node_count * sizeof *first);
}

static uint32_t augment(Network *network, size_t length) {
  FlowArc *arcs = network->arcs.at;
  uint32_t amount = UINT32_MAX;
  for (size_t i = 0; i < length; i++) amount = MIN(amount, arcs[network->trail.at[i]].room);
  for (size_t i = 0; i < length; i++) {
    FlowArc *arc = &arcs[network->trail.at[i]];
    arcs[arc->twin].back = arc->room -= amount;
    arcs[arc->twin].room = arc->back += amount;
  }
  return amount;
}

/* A source may start at any distance from the sinks, which saves most of Dinitz's phases. */
static uint64_t send_from(Network *network, Node source) {
  const FlowArc *arcs = network->arcs.at;
  Level *to_sink = network->to_sink.at;
  uint64_t sent = 0;
  size_t length = 0;
  for (Node node = source;;) {
    uint32_t arc = network->cursors.at[node];
    const uint32_t stop = network->first.at[node + 1];
    while (arc < stop && !(arcs[arc].room && to_sink[arcs[arc].head] < to_sink[node])) arc++;
    network->cursors.at[node] = arc;
    if (arc < stop) {
      network->trail.at[length++] = arc;
      node = arcs[arc].head;
      if (to_sink[node]) continue;
      sent += augment(network, length);
      length = 0;
      node = source;
    } else if (length) {
      to_sink[node] = NO_LEVEL;
      node = arcs[arcs[network->trail.at[--length]].twin].head;
    } else {
      return sent;
    }
  }
}

uint64_t network_cut(Network *network, uint64_t limit) {
  list_terminals(network);
  for (uint64_t flow = 0;;) {
    const uint64_t before = flow;
    label_from_sinks(network);
    for (size_t i = 0; i < network->sources.count && flow <= limit; i++)
      flow += send_from(network, network->sources.at[i]);
    if (flow == before || flow > limit) return flow;
  }
}

void network_release(Network *network) {
  RELEASE(network->first);
  RELEASE(network->arcs);
  RELEASE(network->roles);
  RELEASE(network->to_sink);
  RELEASE(network->cursors);
  RELEASE(network->trail);
  RELEASE(network->queue);
  RELEASE(network->sources);
  RELEASE(network->sinks);
}
