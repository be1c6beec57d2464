/* One plain tree, whose repairs show what each update really does to trees. The bundles' own costs
 * depend on what is cached, so a plan cannot go by them; the sentinel's depend on its root alone.
 */
#ifndef DYNDIST_SENTINEL_H
#define DYNDIST_SENTINEL_H

#include "engine/trees/es_tree.h"

/* Zeroed, it stands nowhere. */
typedef struct {
  EsTree tree;
  EsScratch scratch;
} Sentinel;

static inline bool sentinel_stands(const Sentinel *sentinel) { return sentinel->tree.labels.count; }

static inline void sentinel_post(Sentinel *sentinel, const Graph *graph, Node root) {
  es_release(&sentinel->tree);
  sentinel->tree.depth = NO_LEVEL;
  es_grow(&sentinel->tree, graph->node_count);
  es_add_root(&sentinel->tree, &sentinel->scratch, graph, root, 0);
}

/* Returns the number of nodes whose level the change alters. */
static inline uint64_t sentinel_follow(Sentinel *sentinel, const Graph *graph,
                                       const Change *change) {
  sentinel->scratch.changed.count = 0;
  es_grow(&sentinel->tree, graph->node_count);
  es_update(&sentinel->tree, &sentinel->scratch, graph, change);
  return sentinel->scratch.changed.count;
}

static inline void sentinel_withdraw(Sentinel *sentinel) { es_release(&sentinel->tree); }

#endif
