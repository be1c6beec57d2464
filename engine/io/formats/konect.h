/* What KONECT's two comments, like "% asym signed" and "% EDGES NODES NODES", say of the rows. */
#ifndef DYNDIST_KONECT_H
#define DYNDIST_KONECT_H

#include "engine/io/formats/reading.h"

/* What the third column holds. */
typedef enum {
  KONECT_UNSAID,
  KONECT_COUNTS, /* of parallel edges */
  KONECT_VALUES, /* weights, signs or ratings */
  KONECT_EVENTS, /* -1 for a deletion */
} KonectKind;

KonectKind konect_kind(const Sample *sample);

/* False if there is no such comment. */
bool konect_counts(const Sample *sample, uint64_t counts[3]);

/* Fails if the third column would be taken for weights, and counts edges. */
void konect_require_weights(const Reading *reading);

/* The same, and if the file is a history. */
void konect_require_graph(const Reading *reading);

/* Adds the nodes that are counted and have no edge. */
void konect_add_isolated_nodes(Reading *reading);

#endif
