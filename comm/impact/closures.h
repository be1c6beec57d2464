/* Finds the network's edges, one by one, and which of them each closure changes. */
#ifndef DYNDIST_CLOSURES_H
#define DYNDIST_CLOSURES_H

#include "comm/feed/network.h"
#include "comm/include/dyndist_impact.h"
#include "engine/impact/model.h"

typedef struct {
  uint32_t edge;
  Weight weight; /* NO_WEIGHT closes it */
} ChangedEdge;

/* What a closure's row calls it. */
typedef struct {
  dyndist_id id;
  Edge ends;
} Title;

typedef struct {
  Network *network;
  uint32_t decimals; /* the network's, or more if a change needs them */
  bool has_fixed_decimals;
  VECTOR(PairWeight) edges; /* in the file's order */
  VECTOR(Title) titles;
  VECTOR(ChangedEdge) changes;
  Indices starts; /* of each closure's changes, and the end of the last */
  Weight longest; /* at least any distance, under any closure */
} Closures;

/* The caller sets the first three fields. Before a change makes it fail, `*refused` is its index.
 */
void closures_find(Closures *closures, const dyndist_impact_options *options, size_t *refused);

/* Gives the model their arcs, each turned round if `is_reversed`. */
void closures_fill_model(const Closures *closures, bool is_reversed, ImpactModel *model);

#endif
