#include "engine/trees/es_tree.h"

#define NO_LABEL UINT64_MAX
#define ONE_LEVEL (UINT64_C(1) << 32)

/* The label that `label` offers across an edge. */
static inline uint64_t across(const EsTree *tree, uint64_t label, Weight weight) {
  return label == NO_LABEL || (label >> 32) + weight > tree->depth ? NO_LABEL
                                                                   : label + (weight << 32);
}

void es_grow(EsTree *tree, Node node_count) {
  tree->depth = MIN(tree->depth, NO_LEVEL - 1);
  EXTEND(tree->labels, node_count, 0xff);
  EXTEND(tree->support, node_count, 0);
}

void es_release(EsTree *tree) {
  RELEASE(tree->labels);
  RELEASE(tree->support);
}

static inline void offer(EsTree *tree, EsScratch *scratch, Node node, uint64_t label) {
  if (label < tree->labels.at[node]) {
    tree->labels.at[node] = label;
    label_queue_push(&scratch->queue, (Labelled){label, node});
  } else if (label == tree->labels.at[node]) {
    tree->support.at[node]++;
  }
}

/* Dijkstra's algorithm from the queued nodes, which recounts the support of each. */
static void settle(EsTree *tree, EsScratch *scratch, const Graph *graph, bool list_changes) {
  for (Labelled next; label_queue_pop(&scratch->queue, &next);) {
    if (next.label != tree->labels.at[next.node]) continue;
    if (list_changes) PUSH(scratch->changed, next.node);
    const Node *heads = graph_neighbours(graph, next.node);
    const uint32_t degree = graph_degree(graph, next.node);
    uint32_t support = 0;
    for (uint32_t slot = 0; slot < degree; slot++) {
      const Weight weight = graph_weight(graph, next.node, slot);
      support += across(tree, tree->labels.at[heads[slot]], weight) == next.label;
      offer(tree, scratch, heads[slot], across(tree, next.label, weight));
    }
    tree->support.at[next.node] = support;
    scratch->arcs_scanned += degree;
  }
}

/* Without weights: recounts a node's support, and passes its label on. The neighbours that it
 * lowers join the wave. */
__attribute__((always_inline)) static inline void scan_level(const EsTree *tree, Neighbours list,
                                                             Node node, Nodes *wave) {
  uint64_t *labels = tree->labels.at;
  uint32_t *supports = tree->support.at;
  const uint64_t above = labels[node] - ONE_LEVEL, below = across(tree, labels[node], 1);
  Node *end = RESERVE(*wave, wave->count + list_slots(list)) + wave->count;
  uint32_t support = 0;
  for (size_t block = 0; block < list.degree; block += BLOCK_SLOTS)
    for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
      const Node head = *end = list.heads[block + slot];
      const uint64_t label = labels[head];
      support += label == above;
      supports[head] += label == below;
      labels[head] = MIN(label, below);
      end += below < label;
    }
  supports[node] = support;
  wave->count = (size_t)(end - wave->at);
}

/* A wave is breadth first. This scans its nodes from `next` on, as long as their labels are under
 * the limit, and returns where it stopped. */
static size_t spread(const EsTree *tree, EsScratch *scratch, const Graph *graph, Nodes *wave,
                     size_t next, uint64_t limit) {
  const EsTree arrays = *tree;
  const GraphLists lists = graph_lists(graph);
  uint64_t arcs = 0;
  for (; next < wave->count && arrays.labels.at[wave->at[next]] < limit; next++) {
    lists_fetch_ahead(lists, wave->at, wave->count, next);
    const Neighbours list = lists_at(lists, wave->at[next]);
    scan_level(&arrays, list, wave->at[next], wave);
    arcs += list.degree;
  }
  scratch->arcs_scanned += arcs;
  return next;
}

/* Offers a label, and passes it on to every node that it lowers. */
static void lower_from(EsTree *tree, EsScratch *scratch, const Graph *graph, Node node,
                       uint64_t label) {
  if (!graph->weighted && label < tree->labels.at[node]) {
    tree->labels.at[node] = label;
    spread(tree, scratch, graph, &scratch->changed, PUSH(scratch->changed, node), NO_LABEL);
  } else {
    offer(tree, scratch, node, label);
    settle(tree, scratch, graph, true);
  }
}

/* Whether `node` had its label through `offered`, and now has it through nobody. */
static inline bool loses_support(EsTree *tree, Node node, uint64_t offered) {
  return offered != NO_LABEL && offered == tree->labels.at[node] && --tree->support.at[node] == 0;
}

/* Without weights, a repair has the next three steps. This one finds the nodes that lose their
 * labels, level by level. */
static void erase_below(EsTree *tree, Nodes *lost, const Graph *graph, size_t next) {
  uint64_t *labels = tree->labels.at;
  uint32_t *supports = tree->support.at;
  const GraphLists lists = graph_lists(graph);
  for (; next < lost->count; next++) {
    lists_fetch_ahead(lists, lost->at, lost->count, next);
    const Node node = lost->at[next];
    const Neighbours list = lists_at(lists, node);
    const uint64_t below = labels[node] + ONE_LEVEL;
    labels[node] = NO_LABEL;
    Node *end = RESERVE(*lost, lost->count + list_slots(list)) + lost->count;
    for (size_t block = 0; block < list.degree; block += BLOCK_SLOTS)
      for (size_t slot = 0; slot < BLOCK_SLOTS; slot++) {
        const Node head = *end = list.heads[block + slot];
        const bool is_child = labels[head] == below;
        supports[head] -= is_child;
        end += is_child & !supports[head];
      }
    lost->count = (size_t)(end - lost->at);
  }
}

/* Only the nodes beside those that kept their labels are offered one, so few go through the heap.
 */
static void take_offers(EsTree *tree, EsScratch *scratch, const Graph *graph, size_t first) {
  uint64_t *labels = tree->labels.at;
  const GraphLists lists = graph_lists(graph);
  for (size_t i = first; i < scratch->changed.count; i++) {
    lists_fetch_ahead(lists, scratch->changed.at, scratch->changed.count, i);
    const Neighbours list = lists_at(lists, scratch->changed.at[i]);
    uint64_t least = NO_LABEL;
    for (size_t block = 0; block < list.degree; block += BLOCK_SLOTS)
      for (size_t slot = 0; slot < BLOCK_SLOTS; slot++)
        least = MIN(least, labels[list.heads[block + slot]]);
    const uint64_t offered = across(tree, least, 1);
    if (offered != NO_LABEL)
      label_queue_push_heap(&scratch->queue, (Labelled){offered, scratch->changed.at[i]});
    scratch->arcs_scanned += 2 * (uint64_t)list.degree;
  }
  for (size_t i = 0; i < scratch->queue.heap.count; i++)
    labels[scratch->queue.heap.at[i].node] = scratch->queue.heap.at[i].label;
}

/* Each offer that still stands joins one wave, once that has come as far. */
static void settle_by_levels(EsTree *tree, EsScratch *scratch, const Graph *graph) {
  Nodes *wave = &scratch->lowered;
  size_t next = wave->count = 0;
  for (Labelled least; label_queue_pop(&scratch->queue, &least);) {
    next = spread(tree, scratch, graph, wave, next, least.label);
    if (least.label != tree->labels.at[least.node]) continue;
    const Neighbours list = graph_list(graph, least.node);
    scan_level(tree, list, least.node, wave);
    scratch->arcs_scanned += list.degree;
  }
  spread(tree, scratch, graph, wave, next, NO_LABEL);
}

/* With weights, for the orphan at `first` among the changes. */
static void raise_weighted(EsTree *tree, EsScratch *scratch, const Graph *graph, size_t first) {
  Nodes *lost = &scratch->changed;
  for (size_t i = first; i < lost->count; i++) {
    const Node node = lost->at[i], *heads = graph_neighbours(graph, node);
    const uint64_t label = tree->labels.at[node];
    tree->labels.at[node] = NO_LABEL;
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++)
      if (loses_support(tree, heads[slot], across(tree, label, graph_weight(graph, node, slot))))
        PUSH(*lost, heads[slot]);
  }
  for (size_t i = first; i < lost->count; i++) {
    const Node node = lost->at[i], *heads = graph_neighbours(graph, node);
    uint64_t best = NO_LABEL;
    for (uint32_t slot = 0; slot < graph_degree(graph, node); slot++) {
      uint64_t label = across(tree, tree->labels.at[heads[slot]], graph_weight(graph, node, slot));
      best = MIN(best, label);
    }
    tree->labels.at[node] = best;
    if (best != NO_LABEL) label_queue_push_heap(&scratch->queue, (Labelled){best, node});
    scratch->arcs_scanned += 2 * (uint64_t)graph_degree(graph, node);
  }
  settle(tree, scratch, graph, false);
}

/* Relabels `orphan` and every node whose label depended on it. */
static void raise_from(EsTree *tree, EsScratch *scratch, const Graph *graph, Node orphan) {
  const size_t first = PUSH(scratch->changed, orphan);
  if (graph->weighted) {
    raise_weighted(tree, scratch, graph, first);
    return;
  }
  erase_below(tree, &scratch->changed, graph, first);
  take_offers(tree, scratch, graph, first);
  settle_by_levels(tree, scratch, graph);
}

void es_add_root(EsTree *tree, EsScratch *scratch, const Graph *graph, Node root, uint32_t tag) {
  lower_from(tree, scratch, graph, root, tag);
}

void es_remove_root(EsTree *tree, EsScratch *scratch, const Graph *graph, Node root) {
  raise_from(tree, scratch, graph, root);
}

/* The invariant, at one node. */
FOR_ASSERTIONS static bool is_supported(const EsTree *tree, const Graph *graph, Node node) {
  const Neighbours list = graph_list(graph, node);
  const uint64_t label = tree->labels.at[node];
  uint32_t support = 0;
  for (uint32_t slot = 0; slot < list.degree; slot++) {
    const uint64_t offered =
        across(tree, tree->labels.at[list.heads[slot]], graph_weight(graph, node, slot));
    if (offered < label) return false;
    support += offered == label;
  }
  return label == NO_LABEL || label < ONE_LEVEL || (support && support == tree->support.at[node]);
}

void es_update(EsTree *tree, EsScratch *scratch, const Graph *graph, const Change *change) {
  const bool u_is_higher = tree->labels.at[change->u] < tree->labels.at[change->v];
  const uint64_t higher = tree->labels.at[u_is_higher ? change->u : change->v];
  const Node lower = u_is_higher ? change->v : change->u;
  scratch->arcs_scanned++;
  if (change_inserts(change)) {
    lower_from(tree, scratch, graph, lower, across(tree, higher, change->after));
  } else if (loses_support(tree, lower, across(tree, higher, change->before))) {
    raise_from(tree, scratch, graph, lower);
  }
  assert(is_supported(tree, graph, change->u) && is_supported(tree, graph, change->v));
}
