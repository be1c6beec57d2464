#include "engine/separators/flow.h"

/* The labels are made exact again once there has been a lift for each few nodes. */
enum { NODES_PER_LIFT = 3 };

void flow_build(FlowNetwork *network, Node node_count, const Pipes *pipes) {
  network->node_count = node_count;
  network->first.count = network->roles.count = 0;
  EXTEND(network->first, (size_t)node_count + 2, 0);
  EXTEND(network->roles, node_count, ROLE_FREE);
  RESIZE(network->arcs, 2 * pipes->count);
  RESIZE(network->to_sink, node_count);
  RESIZE(network->queue, (size_t)node_count + 1);
  RESIZE(network->excess, node_count);
  RESIZE(network->active, (size_t)node_count + 1);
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

void flow_drain(FlowNetwork *network) {
  for (size_t i = 0; i < network->arcs.count; i++) {
    FlowArc *arc = &network->arcs.at[i];
    arc->room = arc->back = (uint32_t)(((uint64_t)arc->room + arc->back) / 2);
  }
}

/* Only terminals with a neighbour of another role take part. */
static void list_terminals(FlowNetwork *network) {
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

/* Returns how many nodes it has reached. */
static size_t label_from_sinks(FlowNetwork *network) {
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
  return end;
}

/* The free nodes that have excess and may reach a sink wait in a ring. */
typedef struct {
  FlowNetwork *network;
  size_t next, end;
  uint64_t arrived; /* at the sinks */
  uint64_t lifts;   /* since the labels were last exact */
} Preflow;

static inline void activate(Preflow *p, Node node) {
  p->network->active.at[p->end] = node;
  p->end = p->end + 1 < p->network->active.count ? p->end + 1 : 0;
}

static inline void push(Preflow *p, FlowArc *arc, uint32_t amount) {
  FlowNetwork *network = p->network;
  FlowArc *twin = &network->arcs.at[arc->twin];
  twin->back = arc->room -= amount;
  twin->room = arc->back += amount;
  if (network->roles.at[arc->head] == ROLE_SINK) {
    p->arrived += amount;
    return;
  }
  if (!network->excess.at[arc->head]) activate(p, arc->head);
  network->excess.at[arc->head] += amount;
}

/* Pushes the node's excess downhill, and lifts the node if some is left. */
static void discharge(Preflow *p, Node node) {
  FlowNetwork *network = p->network;
  Level *to_sink = network->to_sink.at, lowest = NO_LEVEL;
  const Level own = to_sink[node];
  uint64_t excess = network->excess.at[node];
  FlowArc *arc = network->arcs.at + network->first.at[node], *const stop =
                                                                 network->arcs.at +
                                                                 network->first.at[node + 1];
  for (; arc < stop && excess; arc++) {
    const Level level = arc->room ? to_sink[arc->head] : NO_LEVEL;
    if (level >= own) {
      lowest = MIN(lowest, level);
      continue;
    }
    const uint32_t amount = (uint32_t)MIN(excess, arc->room);
    push(p, arc, amount);
    excess -= amount;
  }
  network->excess.at[node] = excess;
  if (!excess) return;
  p->lifts++;
  to_sink[node] = lowest < network->node_count ? lowest + 1 : NO_LEVEL;
  activate(p, node);
}

uint64_t flow_cut(FlowNetwork *network, uint64_t limit) {
  Preflow p = {.network = network};
  list_terminals(network);
  memset(network->excess.at, 0, network->node_count * sizeof *network->excess.at);
  for (const Node *source = network->sources.at;
       source < network->sources.at + network->sources.count; source++)
    for (uint32_t arc = network->first.at[*source]; arc < network->first.at[*source + 1]; arc++)
      if (network->arcs.at[arc].room &&
          network->roles.at[network->arcs.at[arc].head] != ROLE_SOURCE)
        push(&p, &network->arcs.at[arc], network->arcs.at[arc].room);
  for (size_t reached = label_from_sinks(network); p.next != p.end && p.arrived <= limit;) {
    const Node node = network->active.at[p.next];
    p.next = p.next + 1 < network->active.count ? p.next + 1 : 0;
    if (network->to_sink.at[node] != NO_LEVEL) discharge(&p, node);
    if (p.lifts * NODES_PER_LIFT <= reached) continue;
    reached = label_from_sinks(network);
    p.lifts = 0;
  }
  if (p.arrived <= limit) label_from_sinks(network);
  return p.arrived;
}

void flow_release(FlowNetwork *network) {
  RELEASE(network->first);
  RELEASE(network->arcs);
  RELEASE(network->roles);
  RELEASE(network->to_sink);
  RELEASE(network->excess);
  RELEASE(network->active);
  RELEASE(network->queue);
  RELEASE(network->sources);
  RELEASE(network->sinks);
}
