/* The (1, 2, tau)-locally persevering emulator H of a graph G under deletions (section 3.1).
 *
 * H joins each source to every node within tau + 1 of it, weighted by their distance, and has every
 * edge of G that has a light end. A node is light once its degree is at most sqrt(n) or no source
 * is next to it. The second case makes the guarantee certain whichever nodes are sources. */
#ifndef DYNDIST_EMULATOR_H
#define DYNDIST_EMULATOR_H

#include "engine/graph/timeline.h"

/* From `time` on, `node` is at `level` in the tree of `source`. */
typedef struct {
  Time time;
  Node source, node;
  Level level;
  uint32_t unused;
} LevelEvent;
typedef VECTOR(LevelEvent) LevelEvents;

typedef struct {
  Nodes sources;
  bool *is_source, *is_light;
  uint32_t *sources_near;
  uint32_t light_degree;
  Time time; /* of G, up to which H has followed it */
  uint64_t insertions, most_edges;
} Emulator;

/* Samples about sqrt(n) sources. */
void emulator_init(Emulator *emulator, Node node_count, uint64_t seed);

/* Fills the empty `h`, given all levels of the sources' trees. Sorts the events. */
void emulator_start(Emulator *emulator, Timeline *g, Timeline *h, LevelEvents *events);

/* Follows the deletions in `g` since the last call, given the level changes that they caused. */
void emulator_follow(Emulator *emulator, Timeline *g, Timeline *h, LevelEvents *events);

#endif
