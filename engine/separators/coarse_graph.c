#include "engine/separators/coarse_graph.h"

#define NO_COARSE_NODE UINT32_MAX

typedef struct {
  Pipes pipes;
  Indices last_pipe; /* by coarse node: the last pipe to it, plus one */
  Indices met;       /* the earlier coarse nodes that the arcs of a new one lead to */
} Joining;

static void join(Joining *joining, CoarseNode coarse_node) {
  const size_t first_pipe = joining->pipes.count;
  PUSH(joining->last_pipe, 0);
  for (const CoarseNode *earlier = joining->met.at; earlier < joining->met.at + joining->met.count;
       earlier++) {
    uint32_t *last = &joining->last_pipe.at[*earlier];
    if (*last <= first_pipe)
      *last = (uint32_t)PUSH(joining->pipes, (Pipe){coarse_node, *earlier, 0, 0}) + 1;
    Pipe *pipe = &joining->pipes.at[*last - 1];
    pipe->backward = pipe->forward += pipe->forward < INT32_MAX;
  }
}

static bool has_room(const Joining *joining) { return joining->pipes.count < MAX_PIPES / 2; }

/* Builds the network, if the coarse nodes are to be used, and returns whether they are. */
static bool end_joining(CoarseGraph *coarse, Joining *joining, bool are_wanted) {
  PUSH(coarse->starts, (uint32_t)coarse->nodes.count);
  are_wanted &= has_room(joining);
  if (are_wanted) flow_build(&coarse->network, coarse->count, &joining->pipes);
  RELEASE(joining->pipes);
  RELEASE(joining->last_pipe);
  RELEASE(joining->met);
  return are_wanted;
}

/* Where an arc leads cannot be predicted, so that is no branch. */
static void grow_coarse_node(CoarseGraph *coarse, const Territory t, Joining *joining, Node seed,
                             uint32_t size) {
  const CoarseNode coarse_node = coarse->count++;
  Node *nodes = coarse->nodes.at + coarse->nodes.count;
  size_t count = 1, met_count = 0, arcs = 0;
  t.coarse_node_of[seed] = coarse_node;
  nodes[0] = seed;
  const GraphLists lists = graph_lists(t.graph);
  for (size_t next = 0; next < count; next++) {
    const Neighbours list = lists_at(lists, nodes[next]);
    CoarseNode *met = RESERVE(joining->met, met_count + list_slots(list));
    t.offsets[nodes[next]] = (uint8_t)next;
    arcs += list.degree;
    for (size_t block = 0; block < list.degree; block += BLOCK_SLOTS)
      for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = list.heads[block + slot];
        if (t.places[head] != t.place) continue;
        const CoarseNode other = met[met_count] = t.coarse_node_of[head];
        met_count += other < coarse_node;
        if (count == size) continue;
        t.coarse_node_of[head] = MIN(other, coarse_node);
        nodes[count] = head;
        count += other == NO_COARSE_NODE;
      }
  }
  PUSH(coarse->starts, (uint32_t)coarse->nodes.count);
  coarse->nodes.count += count;
  coarse->arc_count += arcs;
  joining->met.count = met_count;
  join(joining, coarse_node);
}

/* Coarse nodes grow near their seeds, but in no order that the processor could foresee. */
bool coarse_graph_grow(CoarseGraph *coarse, const Territory *t, uint32_t size) {
  enum { MEMBERS_AHEAD = 1024 };
  Joining joining = {0};
  RESERVE(coarse->nodes, (size_t)t->member_count + 1);
  for (Node i = 0; i < t->member_count; i++) t->coarse_node_of[t->members[i]] = NO_COARSE_NODE;
  for (Node i = 0; i < t->member_count && has_room(&joining); i++) {
    graph_prefetch_list(t->graph, t->members[MIN(i + MEMBERS_AHEAD, t->member_count - 1)]);
    if (t->coarse_node_of[t->members[i]] == NO_COARSE_NODE)
      grow_coarse_node(coarse, *t, &joining, t->members[i], size);
  }
  return end_joining(coarse, &joining, true);
}

/* Makes a coarse node of the next members, up to the node `end`. Returns how many have no earlier
 * neighbour in it; the first is one. */
static Node take_tile(CoarseGraph *coarse, const Territory t, Joining *joining, Node end) {
  enum { MOST_NODES = UINT8_MAX + 1 };
  const CoarseNode coarse_node = coarse->count++;
  const Node *members = t.members + coarse->nodes.count, first = members[0];
  const size_t most = MIN(t.member_count - coarse->nodes.count, MOST_NODES);
  const GraphLists lists = graph_lists(t.graph);
  size_t count = 0, met_count = 0, arcs = 0;
  Node loose = 0;
  for (; count < most && members[count] < end; count++) {
    const Node node = members[count];
    const Neighbours list = lists_at(lists, node);
    Node *met = RESERVE(joining->met, met_count + list_slots(list)), nearest = NO_NODE;
    for (size_t block = 0; block < list.degree; block += BLOCK_SLOTS)
      for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = met[met_count] = list.heads[block + slot];
        met_count += head < first;
        nearest = MIN(nearest, head - first);
      }
    loose += nearest >= node - first;
    arcs += list.degree;
    t.coarse_node_of[node] = coarse_node;
    t.offsets[node] = (uint8_t)count;
  }
  joining->met.count = 0;
  for (size_t i = 0; i < met_count; i++) {
    const Node head = joining->met.at[i];
    if (t.places[head] == t.place) joining->met.at[joining->met.count++] = t.coarse_node_of[head];
  }
  PUSH(coarse->starts, (uint32_t)coarse->nodes.count);
  APPEND(coarse->nodes, members, count);
  coarse->arc_count += arcs;
  join(joining, coarse_node);
  return loose;
}

/* A node after the last tile is a coarse node by itself, and counts as loose. */
bool coarse_graph_from_tiles(CoarseGraph *coarse, const Territory *t) {
  enum { LOOSE_PARTS = 32 };
  if (!t->tile_ends.count) return false;
  Joining joining = {0};
  const Node *end = t->tile_ends.at +
                    indices_below(t->tile_ends.at, t->tile_ends.count, t->members[0] + UINT64_C(1)),
             *stop = t->tile_ends.at + t->tile_ends.count;
  const Node most_loose = t->member_count / LOOSE_PARTS;
  Node loose = 0;
  RESERVE(coarse->nodes, t->member_count);
  while (coarse->nodes.count < t->member_count && loose <= most_loose && has_room(&joining)) {
    const Node next = t->members[coarse->nodes.count];
    while (end < stop && *end <= next) end++;
    loose += take_tile(coarse, *t, &joining, end < stop ? *end : next + 1) - (end < stop);
  }
  if (end_joining(coarse, &joining, loose <= most_loose)) return true;
  coarse_graph_release(coarse);
  *coarse = (CoarseGraph){0};
  return false;
}

void coarse_graph_release(CoarseGraph *coarse) {
  RELEASE(coarse->nodes);
  RELEASE(coarse->starts);
  RELEASE(coarse->sides);
  for (size_t pivot = 0; pivot < PIVOTS; pivot++) release(coarse->levels[pivot]);
  flow_release(&coarse->network);
}
