#include "engine/emulator/monotone_tree.h"

void monotone_start(MonotoneTree *tree, EsScratch *scratch, const Graph *h) {
  EsTree exact = {.depth = tree->depth};
  es_grow(&exact, h->node_count);
  scratch->changed.count = 0;
  es_add_root(&exact, scratch, h, tree->root, 0);
  tree->nodes = NEW(MonotoneNode, h->node_count);
  for (Node node = 0; node < h->node_count; node++)
    tree->nodes[node] = (MonotoneNode){es_level(&exact, node), exact.support.at[node]};
  es_release(&exact);
}

/* Never true of the root, whose level is 0, nor of a node that has left the tree. */
static inline bool supports(Level from, Weight weight, Level level) {
  return (uint64_t)from + weight <= level && level != NO_LEVEL;
}

/* Lifts a node without support straight to the lowest level at which it has some. */
static void rise(MonotoneTree *tree, MonotoneScratch *scratch, const Graph *h, Node node) {
  MonotoneNode *nodes = tree->nodes;
  const Node *heads = graph_neighbours(h, node);
  const Weight *weights = graph_weights(h, node);
  const uint32_t degree = graph_degree(h, node);
  uint64_t least = NO_LEVEL;
  for (uint32_t slot = 0; slot < degree; slot++)
    least = MIN(least, (uint64_t)nodes[heads[slot]].level + weights[slot]);
  const Level before = nodes[node].level, after = least > tree->depth ? NO_LEVEL : (Level)least;
  assert(after > before); /* levels never fall */
  uint32_t support = 0;
  for (uint32_t slot = 0; slot < degree; slot++) {
    MonotoneNode *head = &nodes[heads[slot]];
    support += supports(head->level, weights[slot], after);
    if (supports(before, weights[slot], head->level) &&
        !supports(after, weights[slot], head->level) && --head->support == 0)
      PUSH(scratch->next_rising, heads[slot]);
  }
  nodes[node] = (MonotoneNode){after, support};
  if (before <= tree->radius && after > tree->radius) PUSH(scratch->uncovered, node);
  scratch->arcs_scanned += 2 * (uint64_t)degree;
}

static inline void recount(MonotoneTree *tree, MonotoneScratch *scratch, Node tail, Node head,
                           const Change *change) {
  const Level from = tree->nodes[tail].level, level = tree->nodes[head].level;
  const bool did = !change_inserts(change) && supports(from, change->before, level);
  const bool does = !change_deletes(change) && supports(from, change->after, level);
  if (does && !did) tree->nodes[head].support++;
  if (did && !does && --tree->nodes[head].support == 0) PUSH(scratch->next_rising, head);
}

void monotone_update(MonotoneTree *tree, MonotoneScratch *scratch, const Graph *h,
                     const Change *change) {
  recount(tree, scratch, change->u, change->v, change);
  recount(tree, scratch, change->v, change->u, change);
  scratch->arcs_scanned++;
  while (scratch->next_rising.count) {
    const Nodes round = scratch->next_rising;
    scratch->next_rising = scratch->rising;
    scratch->next_rising.count = 0;
    scratch->rising = round;
    for (size_t i = 0; i < round.count; i++) rise(tree, scratch, h, round.at[i]);
  }
}

void monotone_walk(const MonotoneTree *tree, const Graph *h, const Graph *g, Search *search,
                   Tight *tight, Node node, Nodes *walk) {
  while (node != tree->root) {
    const Node *heads = graph_neighbours(h, node);
    uint32_t slot = 0;
    while (!supports(tree->nodes[heads[slot]].level, graph_weight(h, node, slot),
                     tree->nodes[node].level))
      slot++;
    /* An edge of H weighs the distance between its ends in G. */
    search_path(search, tight, g, (Edge){node, heads[slot]}, NO_LEVEL, walk);
    walk->count--;
    node = heads[slot];
  }
  PUSH(*walk, node);
}
