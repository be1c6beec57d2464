/* How a graph grows around its nodes and what searching it costs, by distance, from a sample.
 * It counts work and never times it, so it is the same on every machine and layout. Distances are
 * in hops. */
#ifndef DYNDIST_PROFILE_H
#define DYNDIST_PROFILE_H

#include "engine/graph/bfs.h"
#include "engine/graph/search.h"

/* Distances are binned four to an octave. The last bin is for pairs with no path. */
enum { BINS = 125, UNREACHABLE_BIN = BINS - 1 };

static inline uint32_t bin_of(Level distance) {
  if (distance < 8) return distance;
  if (distance == NO_LEVEL) return UNREACHABLE_BIN;
  const uint32_t shift = 29 - (uint32_t)__builtin_clz(distance);
  return 4 * shift + (distance >> shift);
}

/* The greatest distance in a bin. */
static inline Level bin_top(uint32_t bin) {
  if (bin < 8) return bin;
  return bin >= UNREACHABLE_BIN - 1 ? NO_LEVEL : ((bin % 4 + 5) << (bin / 4 - 1)) - 1;
}

/* Means over the sampled nodes, for the ball out to a bin's top. */
typedef struct {
  double nodes, arcs, level_sum;
} Ball;

typedef struct {
  double node_count, edge_count; /* isolated nodes are left out */
  double largest_component;
  uint64_t landmark; /* the sampled node with the largest component */
  Ball balls[BINS];
  double search_arcs[BINS]; /* scanned to find a distance in the bin */
} Profile;

/* A profile is made of independent samples, which any thread of any rank may take; all of them cost
 * about seven breadth-first searches. The first ones see the whole graph, and the depth of the
 * others follows from theirs. */
enum { PROFILE_FIRST_SAMPLES = 4, PROFILE_SAMPLES = 46 };

typedef struct {
  Ball balls[BINS];
  double search_arcs[BINS]; /* 0 where it has no target */
  uint32_t bins_seen;       /* those that lie wholly within its depth */
  Level deepest;
  uint32_t index;
  Node source, connected_nodes, largest_component;
} ProfileSample;

/* How often the greatest depth is halved for this sample. */
uint32_t profile_depth_shift(uint32_t index);

/* Fills the sample, whose index and source are set; a source that has no edge is drawn anew.
 * `deepest` is the greatest of the first samples'. */
void profile_sample(ProfileSample *sample, const Graph *graph, Bfs *bfs, Search *search,
                    Level deepest);

/* From all the samples, in order. */
void profile_combine(Profile *profile, const ProfileSample *samples, const Graph *graph);

/* A profile with only the balls around one node, from the search that it leaves in `bfs`. */
void profile_sketch(Profile *profile, const Graph *graph, Bfs *bfs, Node source);

/* A distance that the samples reached, close to the greatest. */
Level profile_depth(const Profile *profile);

/* Interpolated between bins. */
Ball profile_ball(const Profile *profile, double radius);

#endif
