/* What a shard gets in a round, and what it gives back. */
#ifndef DYNDIST_SHARD_ROUND_H
#define DYNDIST_SHARD_ROUND_H

#include "engine/shard/scale.h"

/* Queries in a row that have the same time, kind and home rank. All ranks list a window's segments
 * alike. */
typedef struct {
  Time times[TIMELINES];
  uint32_t first; /* the number of its first query in the window */
  uint32_t home;
  uint32_t core_version; /* if it wants paths */
  bool wants_paths;
} Segment;

/* One bundle, and its probes in time order. */
typedef struct {
  uint32_t group; /* its scale's slot, or its cell */
  BundleId bundle;
  Span probes;   /* of the round; a cell's task takes those of them that the cell holds */
  bool is_slice; /* of time: it builds a copy of the bundle for itself alone */
} Task;
typedef VECTOR(Task) Tasks;

#define SERVED_ALL UINT32_MAX

/* Costs are in the units of prices.h. */
typedef struct {
  float build_cost, cost; /* the second leaves out the first */
  float forward_cost;     /* of its repairs, had it gone forward through its changes */
  uint32_t changes;       /* that passed meanwhile */
  uint32_t trees_built;
  uint32_t gave_up_at; /* the segment of the first probe left unanswered, or SERVED_ALL */
  uint8_t level_bytes;
  bool is_kept;
} TaskReport;

typedef struct {
  const Segment *segments;
  const Probe *probes;
  size_t probe_count;
  const Task *tasks;
  size_t task_count;
  bool is_shared;      /* tasks have probes in common, and each improves their results */
  bool has_paths;      /* some segment wants them */
  void *results;       /* out, by probe. Walks go to the workers */
  TaskReport *reports; /* out, by task */
} Round;

static inline Time round_time(const Round *round, size_t probe, TimelineId timeline) {
  return round->segments[round->probes[probe].segment].times[timeline];
}

static inline bool round_wants_path(const Round *round, size_t probe) {
  return round->has_paths && round->segments[round->probes[probe].segment].wants_paths;
}

#endif
