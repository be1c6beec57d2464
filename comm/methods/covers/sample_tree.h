/* One plain tree, whose repairs show what each update really does to trees. The bundles' own costs
 * depend on what is cached, so a plan cannot go by them; the sample tree's depend on its root
 * alone.
 */
#ifndef DYNDIST_SAMPLE_TREE_H
#define DYNDIST_SAMPLE_TREE_H

#include "engine/trees/es_tree.h"

/* Zeroed, it has no root. */
typedef struct {
  EsTree tree;
  EsScratch scratch;
} SampleTree;

static inline bool sample_tree_exists(const SampleTree *sample_tree) {
  return sample_tree->tree.labels.count;
}

static inline void sample_tree_build(SampleTree *sample_tree, const Graph *graph, Node root) {
  es_release(&sample_tree->tree);
  sample_tree->tree.depth = NO_LEVEL;
  es_grow(&sample_tree->tree, graph->node_count);
  es_add_root(&sample_tree->tree, &sample_tree->scratch, graph, root, 0);
}

/* Returns the number of nodes whose level the change alters. */
static inline uint64_t sample_tree_follow(SampleTree *sample_tree, const Graph *graph,
                                          const Change *change) {
  sample_tree->scratch.changed.count = 0;
  es_grow(&sample_tree->tree, graph->node_count);
  es_update(&sample_tree->tree, &sample_tree->scratch, graph, change);
  return sample_tree->scratch.changed.count;
}

static inline void sample_tree_release(SampleTree *sample_tree) { es_release(&sample_tree->tree); }

#endif
