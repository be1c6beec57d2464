/* The tests' own network with zones, parallel edges and ids: a plain list of edges, on which each
 * operation is carried out as dyndist.h words it. */
#ifndef DYNDIST_ROADS_H
#define DYNDIST_ROADS_H

#include "tests/support/network.h"

typedef struct {
  Node ends[2];
  uint64_t id;
  uint64_t weight; /* DYNDIST_CLOSED if it has never had one */
  bool is_closed, is_cut[2];
} Road;

typedef struct {
  Family family;
  Node nodes;
  bool directed, has_zones, has_ids;
  Lengths lengths;
  uint64_t seed;
} RoadsRecipe;

typedef struct {
  RoadsRecipe recipe;
  uint64_t seed, id_count;
  VECTOR(Road) all;
  Network open; /* the lightest open road between each two nodes */
} Roads;

/* Some roads are parallel, some share an id, and with lengths some start closed. */
Roads roads_make(RoadsRecipe recipe);

/* Before any operation. With `on_ranks`, it returns null on the other ranks once rank 0 is done. */
dyndist_oracle *roads_oracle(const Roads *roads, dyndist_options options, bool on_ranks);

/* Draws a valid update of any kind, and carries it out. */
dyndist_op roads_update(Roads *roads, uint64_t *weight);

void roads_scale(Roads *roads, uint64_t factor);

#endif
