/* Minimum cuts between two sets of nodes, by Goldberg and Tarjan's push and relabel. A cut needs
 * only the first half of that, a maximum preflow. */
#ifndef DYNDIST_FLOW_H
#define DYNDIST_FLOW_H

#include "engine/graph/graph.h"

/* A network's arcs are numbered in 32 bits. */
#define MAX_PIPES (UINT32_MAX / 2)

typedef enum { ROLE_FREE, ROLE_SOURCE, ROLE_SINK } Role;

/* With its capacity each way. */
typedef struct {
  Node tail, head;
  uint32_t forward, backward;
} Pipe;
typedef VECTOR(Pipe) Pipes;

typedef struct {
  Node head;
  uint32_t twin;       /* the arc the other way */
  uint32_t room, back; /* the capacity left in it, and in its twin */
} FlowArc;

/* Zeroed, it is empty; it can be built again and again. */
typedef struct {
  Node node_count;
  Indices first; /* of each node's arcs, and one past the last */
  VECTOR(FlowArc) arcs;
  VECTOR(uint8_t) roles; /* the caller sets these */
  Levels to_sink;        /* in the residual network */
  Words excess;          /* by node: what has flowed in and not out */
  Nodes active, queue, sources, sinks;
} FlowNetwork;

/* All nodes are free, and nothing flows. */
void flow_build(FlowNetwork *network, Node node_count, const Pipes *pipes);

/* Takes all flow out of a network whose pipes have the same capacity both ways. */
void flow_drain(FlowNetwork *network);

/* The capacity of a minimum cut between sources and sinks; or, as soon as that is known to exceed
 * `limit`, some greater number. */
uint64_t flow_cut(FlowNetwork *network, uint64_t limit);

/* After a cut within its limit. */
static inline bool flow_is_beyond_cut(const FlowNetwork *network, Node node) {
  return network->to_sink.at[node] != NO_LEVEL;
}

void flow_release(FlowNetwork *network);

#endif
