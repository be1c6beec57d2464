/* A shard's trees for the emulator algorithms: the exact trees of its sources on the graph, and its
 * monotone trees on the emulator. Monotone trees depend on their history, so all are kept current.
 */
#ifndef DYNDIST_FOREST_H
#define DYNDIST_FOREST_H

#include "engine/shard/shard.h"

typedef struct {
  uint32_t id;
  Node root;
  Level depth, radius;
} TreeOrder;
typedef VECTOR(TreeOrder) TreeOrders;

/* A node came within a new tree's radius, or left an old one's. */
typedef struct {
  uint32_t tree;
  Node node;
} CoverageEvent;
typedef VECTOR(CoverageEvent) CoverageEvents;

typedef struct {
  Node root;
  EsTree tree;
} SourceTree;

typedef struct {
  uint32_t id;
  MonotoneTree tree;
} OwnedTree;

typedef struct {
  LevelEvents levels;
  CoverageEvents coverage;
  char gap[FALSE_SHARING_GAP];
} ForestEvents;

struct Forest {
  VECTOR(SourceTree) sources;
  VECTOR(OwnedTree) trees;
  Indices index_of; /* by id */
  Time times[TIMELINES];
  ForestEvents *events; /* per thread */
  ForestEvents taken;
};

/* Reports every level of the new trees. */
void forest_add_sources(Shard *shard, const TreeOrder *orders, size_t count);

/* Reports the nodes within the radius of each new tree. */
void forest_add_trees(Shard *shard, const TreeOrder *orders, size_t count);

/* Takes all trees through the new changes, and reports level changes and lost coverage. */
void forest_advance(Shard *shard);

/* All that has been reported since the last call. */
const ForestEvents *forest_take_events(Shard *shard);

/* Answers a task at the present time: level(x) + level(y), as an upper bound only. */
void forest_serve(Shard *shard, const Round *round, size_t index, uint32_t thread);

#endif
