/* A shard's part of one distance scale: where all its trees are rooted, the bundles of them that
 * this shard holds, and the cover if this shard owns it. */
#ifndef DYNDIST_SCALE_H
#define DYNDIST_SCALE_H

#include "engine/covers/bundling.h"
#include "engine/shard/budget.h"

/* Beside the graph itself there may be one derived from it: the emulator, or the graph without the
 * insertions of the current phase. */
typedef enum { TIMELINE_GRAPH, TIMELINE_DERIVED, TIMELINES } TimelineId;

typedef enum {
  ROOTS_NONE,       /* the slot is unused */
  ROOTS_EVERY_NODE, /* bundle b holds the nodes from b * LANES on */
  ROOTS_COVER,
  ROOTS_LISTED, /* by events from the method */
} RootKind;

typedef struct {
  RootKind roots;
  TimelineId timeline;
  Level depth;
  Level expected_depth; /* 0 if unknown; spares the first bundles a start with narrow levels */
  CoverSpec cover;
} ScaleSpec;

/* The account of LANES nodes whose exact probes may be served by their own trees. */
typedef struct {
  double balance;     /* what trees have saved, or would have */
  double search_cost; /* the recent mean */
  Time charged_to;
  uint32_t evictions;
  uint32_t probe_count; /* scratch */
  bool cached;
} CacheAccount;

typedef struct {
  ScaleSpec spec;
  VECTOR(Roots) roots; /* before the events */
  RootEvents events;   /* of the current window, by bundle and then time */
  VECTOR(BundleSlot) slots;
  VECTOR(CacheAccount) cache_accounts;
  atomic_size_t level_bytes, largest_bundle; /* the most that any of its bundles has needed */
  bool owns_cover, cover_started, homes_sent;
  Cover cover;
  Bundling bundling;
  Time cover_time;
} Scale;

/* Frees everything, and leaves the slot unused. */
void scale_release(Scale *scale, Budget *budget);

void scale_add_event(Scale *scale, RootEvent event);
void scale_sort_events(Scale *scale);

/* Folds the events into the roots, once no probe can come from before them. */
void scale_commit_events(Scale *scale);

/* Follows one bundle's roots through the window. */
typedef struct {
  Roots roots;
  const RootEvent *next, *end;
} RootCursor;

RootCursor scale_roots(const Scale *scale, BundleId bundle, Node node_count);

static inline const Roots *root_cursor_at(RootCursor *cursor, Time time) {
  for (; cursor->next != cursor->end && cursor->next->time <= time; cursor->next++)
    cursor->roots.at[cursor->next->lane] = cursor->next->node;
  return &cursor->roots;
}

#endif
