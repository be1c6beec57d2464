/* A shard's part of a distance matrix. A fan is one search from an origin, until it has found all
 * the goals or has passed the radius. */
#ifndef DYNDIST_FANS_H
#define DYNDIST_FANS_H

#include "engine/shard/shard.h"

typedef struct {
  Weight distance;
  uint32_t goal, origin; /* by their numbers */
} Hit;
typedef VECTOR(Hit) Hits;

typedef struct {
  Direction direction;
  Weight radius;
  size_t room; /* once it has this many hits, a shard starts no further fan */
} FanOrder;

typedef struct {
  Node origin; /* NO_NODE hits nothing */
  uint32_t number;
} FanTask;

typedef struct {
  bool is_done;
  uint32_t thread;
  size_t first, count; /* among the hits */
  uint64_t arcs;
} FanReport;

/* They are distinct, and last until the next call. */
void fans_set_goals(Shard *shard, const Node *goals, size_t count);

/* In the present graph. Returns the number of hits, for which fans_take_hits() then needs room. */
size_t fans_run(Shard *shard, FanOrder order, const FanTask *tasks, size_t count,
                FanReport *reports);
void fans_take_hits(Shard *shard, FanReport *reports, size_t count, Hit *hits);

#endif
