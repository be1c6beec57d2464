#include "engine/graph/ascent.h"

#include "engine/graph/walk.h"

typedef struct {
  const Ascent *ascent;
  Direction direction; /* of the tree */
  Weight distance;     /* of the node that it is at */
} Climber;

static bool is_tight(const Climber *c, Node head, Weight weight) {
  return weight <= c->distance &&
         c->ascent->distance(c->ascent->context, head, c->direction) == c->distance - weight;
}

/* The first slot that leads nearer, or the degree. */
static uint32_t slot_upward(const Climber *c, Node node) {
  const Ascent *a = c->ascent;
  const Neighbours list = graph_list(a->graph, node);
  const bool is_cached = a->hub_parents && list.degree > HUB_DEGREE;
  const uint64_t key = pair_key(node, a->tree * DIRECTIONS + c->direction);
  uint32_t slot = is_cached ? table_get(a->hub_parents, key) : TABLE_ABSENT;
  if (slot != TABLE_ABSENT) return slot;
  const Weight *weights = graph_weights_toward(a->graph, node, opposite(c->direction));
  for (slot = 0; slot < list.degree; slot++)
    if (weights[slot] && is_tight(c, list.heads[slot], weights[slot])) break;
  if (is_cached) table_put(a->hub_parents, key, slot);
  return slot;
}

static bool ends_plateau(const Climber *c, Node node) {
  return node == c->ascent->root || slot_upward(c, node) < graph_degree(c->ascent->graph, node);
}

/* Searches breadth first over arcs of weight 0. Appends the way to the node that it returns. */
static Node cross_plateau(const Climber *c, Node start, Nodes *walk) {
  const Graph *graph = c->ascent->graph;
  Table parents = {0};
  Nodes queue = {0};
  table_put(&parents, start, start);
  PUSH(queue, start);
  size_t next = 0;
  for (; !ends_plateau(c, queue.at[next]); next++) {
    const Neighbours list = graph_list(graph, queue.at[next]);
    const Weight *weights = graph_weights_toward(graph, queue.at[next], opposite(c->direction));
    for (uint32_t slot = 0; slot < list.degree; slot++) {
      const Node head = list.heads[slot];
      if (weights[slot] || !is_tight(c, head, 0) || table_get(&parents, head) != TABLE_ABSENT)
        continue;
      table_put(&parents, head, queue.at[next]);
      PUSH(queue, head);
    }
  }
  const Node end = queue.at[next];
  const size_t first = walk->count;
  for (Node node = end; node != start;) PUSH(*walk, node = table_get(&parents, node));
  walk_reverse(walk->at + first, walk->count - first);
  table_release(&parents);
  RELEASE(queue);
  return end;
}

/* Appends `node` and its ancestors, but not the root. */
static void climb(const Ascent *ascent, Node node, Direction direction, Nodes *walk) {
  Climber c = {ascent, direction, ascent->distance(ascent->context, node, direction)};
  while (node != ascent->root) {
    const Neighbours list = graph_list(ascent->graph, node);
    const uint32_t slot = slot_upward(&c, node);
    if (slot == list.degree) {
      node = cross_plateau(&c, node, walk);
      continue;
    }
    PUSH(*walk, node);
    c.distance -= graph_weights_toward(ascent->graph, node, opposite(direction))[slot];
    node = list.heads[slot];
  }
}

void ascent_walk(const Ascent *ascent, Node x, Node y, Nodes *walk) {
  climb(ascent, x, INWARD, walk);
  const size_t descent = PUSH(*walk, ascent->root) + 1;
  climb(ascent, y, OUTWARD, walk);
  walk_reverse(walk->at + descent, walk->count - descent);
}
