/* A shard's part of a distance matrix. A one-to-many search runs from an origin until it
 * has found all the goals or has passed the radius. */
#ifndef DYNDIST_ONE_TO_MANY_H
#define DYNDIST_ONE_TO_MANY_H

#include "engine/shard/shard.h"

typedef struct {
  Weight distance;
  uint32_t goal, origin; /* by their numbers */
} Hit;
typedef VECTOR(Hit) Hits;

typedef struct {
  Direction direction;
  Weight radius;
  size_t room; /* once it has this many hits, a shard starts no further one-to-many search */
} OneToManyOrder;

typedef struct {
  Node origin; /* NO_NODE hits nothing */
  uint32_t number;
} OriginTask;

typedef struct {
  bool is_done;
  uint32_t thread;
  size_t first, count; /* among the hits */
  uint64_t arcs;
} OriginReport;

/* They are distinct, and last until the next call. */
void one_to_many_set_goals(Shard *shard, const Node *goals, size_t count);

/* In the present graph. Returns the number of hits, for which one_to_many_take_hits() then needs
 * room. */
size_t one_to_many_run(Shard *shard, OneToManyOrder order, const OriginTask *tasks, size_t count,
                       OriginReport *reports);
void one_to_many_take_hits(Shard *shard, OriginReport *reports, size_t count, Hit *hits);

#endif
