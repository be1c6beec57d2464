/* Takes the covers through the new updates. Each has an owner; the coordinator gathers their opens,
 * moves and homes, and broadcasts those. */
#ifndef DYNDIST_SCALES_H
#define DYNDIST_SCALES_H

#include "comm/executor/executor.h"
#include "engine/shard/forest.h"

typedef struct {
  uint64_t slot, centers, moves, treeless, bundles;
} CoverState;

typedef struct {
  ScaleSpec spec;
  uint32_t slot;
} ScaleOrder;

/* For reports: all that the scales of one radius have done. */
typedef struct {
  Level radius, depth;
  uint64_t centers; /* at the last count */
  uint64_t opens, moves, trees, probes;
} ScaleRecord;

/* Where one scale's nodes are at home. */
typedef struct {
  ScaleSpec spec;
  CoverState state;
  Indices homes;
  HomeEvents home_events; /* not yet applied from `next_home_event` on */
  size_t next_home_event;
  uint32_t record;
} Directory;

typedef struct {
  Executor *executor;
  Time reached[TIMELINES];
  Node node_count;
  bool has_had_scales;
  VECTOR(ScaleOrder) orders;      /* for the next advance */
  RootEvents root_events;         /* likewise */
  LevelEvents level_events;       /* from the last gathering */
  CoverageEvents coverage_events; /* likewise */
  Directory directories[SCALE_SLOTS];
  VECTOR(ScaleRecord) records;
  Bytes own_events, all_events;
  Inbox gathered;
} Scales;

/* Takes effect at the next advance, which must come before any further update. */
void scales_set(Scales *scales, uint32_t slot, ScaleSpec spec);

/* No query is for a time before both `oldest_asked` and the last advance. */
void scales_advance(Scales *scales, Time oldest_asked);

/* Shares what the ranks' covers and emulator trees have done since the last time. */
void scales_gather_events(Scales *scales);

/* The record for a radius, made if need be. */
uint32_t scales_record(Scales *scales, Level radius, Level depth);

static inline ScaleRecord *scales_record_of(const Scales *scales, uint32_t slot) {
  return &scales->records.at[scales->directories[slot].record];
}

static inline void directory_swap_home(Directory *directory, size_t index) {
  HomeEvent *event = &directory->home_events.at[index];
  const BundleId other = directory->homes.at[event->node];
  directory->homes.at[event->node] = event->bundle;
  event->bundle = other;
}

/* Moves the homes to any time of the window. An applied event holds the home that it replaced. */
static inline void directory_seek(Directory *directory, Time time) {
  const HomeEvent *events = directory->home_events.at;
  size_t *next = &directory->next_home_event;
  while (*next < directory->home_events.count && events[*next].time <= time)
    directory_swap_home(directory, (*next)++);
  while (*next > 0 && events[*next - 1].time > time) directory_swap_home(directory, --*next);
}

#endif
