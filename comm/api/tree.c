/* The public single-source tree. */
#include "comm/api/report.h"
#include "engine/io/graph_file.h"
#include "engine/trees/es_tree.h"

#include <inttypes.h>

struct dyndist_tree {
  Heap *heap;
  Failure broken;
  Timeline timeline;
  EsTree levels;
  EsScratch scratch;
  VECTOR(dyndist_node) left;
};

static Node checked_node(const dyndist_tree *tree, dyndist_node node) {
  const Node count = timeline_node_count(&tree->timeline);
  if (node >= count)
    fail(STATUS_INVALID, "node %" PRIu64 " is not below the node count, %" PRIu32, node, count);
  return (Node)node;
}

/* Only the tree reads the update log, and at once. */
static bool set_weight(dyndist_tree *tree, Node u, Node v, Weight weight) {
  timeline_forget(&tree->timeline, timeline_now(&tree->timeline));
  return timeline_set(&tree->timeline, u, v, weight);
}

typedef struct {
  dyndist_tree *tree;
  uint64_t node_count;
  const dyndist_weighted_edge *edges;
  size_t edge_count;
  dyndist_node root;
  uint64_t depth;
} Creation;

static void create(void *context) {
  const Creation *c = context;
  dyndist_tree *tree = c->tree;
  if (c->depth >= NO_LEVEL) fail(STATUS_INVALID, "the depth must be at most 2^32 - 2");
  graph_require_size("the graph", c->node_count, c->edge_count);
  tree->timeline = timeline_create(graph_without_edges((Node)c->node_count, true), 1);
  for (size_t i = 0; i < c->edge_count; i++) {
    const Node u = checked_node(tree, c->edges[i].u), v = checked_node(tree, c->edges[i].v);
    const Weight weight = c->edges[i].weight, before = timeline_weight(&tree->timeline, u, v);
    if (!weight) fail(STATUS_INVALID, "edge %zu has weight 0", i);
    if (weight < before) set_weight(tree, u, v, weight);
  }
  tree->levels.depth = (Level)c->depth;
  es_grow(&tree->levels, (Node)c->node_count);
  es_add_root(&tree->levels, &tree->scratch, timeline_present(&tree->timeline),
              checked_node(tree, c->root), 0);
}

dyndist_status dyndist_tree_create(uint64_t node_count, const dyndist_weighted_edge *edges,
                                   size_t edge_count, dyndist_node root, uint64_t depth,
                                   dyndist_tree **result, dyndist_error *error) {
  if (result) *result = NULL;
  if (!result || (edge_count && !edges))
    return report_status(STATUS_INVALID, "the edges or the place for the tree are null", error);
  dyndist_tree *tree = calloc(1, sizeof *tree);
  if (tree) tree->heap = heap_create();
  Failure failure = {STATUS_RESOURCES, "out of memory"};
  Creation creation = {tree, node_count, edges, edge_count, root, depth};
  if (!tree || !tree->heap || !attempt(tree->heap, create, &creation, &failure)) {
    dyndist_tree_destroy(tree);
    return report_failure(&failure, error);
  }
  *result = tree;
  return DYNDIST_OK;
}

void dyndist_tree_destroy(dyndist_tree *tree) {
  if (tree) heap_destroy(tree->heap);
  free(tree);
}

int64_t dyndist_tree_level(const dyndist_tree *tree, dyndist_node node) {
  if (!tree || node >= tree->levels.labels.count) return DYNDIST_NO_PATH;
  const Level level = es_level(&tree->levels, (Node)node);
  return level == NO_LEVEL ? DYNDIST_NO_PATH : (int64_t)level;
}

typedef struct {
  dyndist_tree *tree;
  dyndist_weighted_edge edge; /* weight 0 deletes */
} Update;

static void update(void *context) {
  const Update *change = context;
  dyndist_tree *tree = change->tree;
  const Node u = checked_node(tree, change->edge.u), v = checked_node(tree, change->edge.v);
  const Weight weight = change->edge.weight, before = timeline_weight(&tree->timeline, u, v);
  if (weight && before == NO_WEIGHT)
    fail(STATUS_INVALID, "there is no edge %" PRIu32 " %" PRIu32, u, v);
  if (weight && weight < before)
    fail(STATUS_INVALID, "the weight is %" PRIu64 " and cannot fall to %" PRIu64, before, weight);
  if (!set_weight(tree, u, v, weight ? weight : NO_WEIGHT)) return;
  Nodes *changed = &tree->scratch.changed;
  changed->count = 0;
  es_update(&tree->levels, &tree->scratch, timeline_present(&tree->timeline),
            timeline_change(&tree->timeline, timeline_now(&tree->timeline) - 1));
  for (size_t i = 0; i < changed->count; i++)
    if (es_level(&tree->levels, changed->at[i]) == NO_LEVEL) PUSH(tree->left, changed->at[i]);
}

static dyndist_status change_edge(dyndist_tree *tree, dyndist_weighted_edge edge,
                                  dyndist_node_list *left, dyndist_error *error) {
  if (left) *left = (dyndist_node_list){0};
  if (!tree) return report_status(STATUS_INVALID, "the tree is null", error);
  Failure failure = tree->broken;
  tree->left.count = 0;
  if (!failure.status) attempt(tree->heap, update, &(Update){tree, edge}, &failure);
  if (failure.status == STATUS_RESOURCES) tree->broken = failure;
  if (left && !failure.status) *left = (dyndist_node_list){tree->left.count, tree->left.at};
  return report_failure(&failure, error);
}

dyndist_status dyndist_tree_delete(dyndist_tree *tree, dyndist_node u, dyndist_node v,
                                   dyndist_node_list *left, dyndist_error *error) {
  return change_edge(tree, (dyndist_weighted_edge){u, v, 0}, left, error);
}

dyndist_status dyndist_tree_increase(dyndist_tree *tree, dyndist_node u, dyndist_node v,
                                     uint32_t weight, dyndist_node_list *left,
                                     dyndist_error *error) {
  if (weight) return change_edge(tree, (dyndist_weighted_edge){u, v, weight}, left, error);
  if (left) *left = (dyndist_node_list){0};
  return report_status(STATUS_INVALID, "a weight must be at least 1", error);
}
