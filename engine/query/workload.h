/* What the stream so far says about the rest of it: the distances asked, the rate of updates, and a
 * profile of the graph. Plans are revised from it at the end of each epoch.
 *
 * It looks only at the operations and their answers, never at a clock, the layout or what is
 * cached. So each answer is a function of the input up to its line. */
#ifndef DYNDIST_WORKLOAD_H
#define DYNDIST_WORKLOAD_H

#include "engine/graph/timeline.h"
#include "engine/query/prices.h"
#include "engine/trees/probe.h"

/* Saved states hold outlooks and plans as 64-bit words: change PLAN_REVISION with their layout or
 * meaning, or with anything else that changes an answer. */
#define PLAN_REVISION 8

/* The stream is expected to go on for this many times its length so far. */
enum { HORIZON = 3 };

typedef struct {
  uint64_t queries;               /* at the end of the last epoch */
  uint64_t epoch_end, calm_since; /* in queries; epochs double from the second on */
  uint64_t epoch_updates, updates_since_profile;
  uint64_t node_count, edge_count; /* at the end of the last epoch */
  uint64_t has_profile, has_trees;
  uint64_t searched_arcs;            /* before the first profile */
  uint64_t sources[PROFILE_SAMPLES]; /* ends of recent queries; first, of the epoch's farthest */
  uint64_t source_stride, farthest, farthest_query;
  uint64_t answers[BINS]; /* of this epoch, by the bin of the answer */
  double recent_answers[BINS], recent_queries, recent_updates; /* halved at each epoch */
  double work; /* about all that has been done so far */
  Profile profile;
} Workload;

/* For a stream that begins, or is taken up, after this many queries. */
void workload_init(Workload *workload, uint64_t queries, const Timeline *graph);

static inline void workload_note_update(Workload *workload) {
  workload->epoch_updates++;
  workload->updates_since_profile++;
}

/* These are for the query with this number, from x. An epoch's answers may come in any order. */
static inline void workload_note_query(Workload *workload, uint64_t query, Node x) {
  if (!(query & (workload->source_stride - 1)))
    workload->sources[1 + query / workload->source_stride % (PROFILE_SAMPLES - 1)] = x;
}

/* The same for several in a row. */
static inline void workload_note_queries(Workload *workload, uint64_t first,
                                         const CellProbe *probes, size_t count) {
  for (uint64_t i = -first & (workload->source_stride - 1); i < count; i += workload->source_stride)
    workload_note_query(workload, first + i, MIN(probes[i].x, probes[i].y));
}

/* Answers may be counted together, if the first of the farthest is then noted by itself. */
static inline void workload_count_answers(Workload *workload, Level distance, uint64_t count) {
  workload->answers[bin_of(distance)] += count;
}

static inline void workload_note_distance(Workload *workload, uint64_t query, Node x,
                                          Level distance) {
  if (distance == NO_LEVEL ||
      distance + (uint64_t)(query < workload->farthest_query) <= workload->farthest)
    return;
  workload->farthest = distance;
  workload->farthest_query = query;
  workload->sources[0] = x;
}

static inline void workload_note_answer(Workload *workload, uint64_t query, Node x,
                                        Level distance) {
  workload_count_answers(workload, distance, 1);
  workload_note_distance(workload, query, x, distance);
}

static inline double workload_updates_per_query(const Workload *workload) {
  return workload->recent_updates / (workload->recent_queries + 1);
}

/* The count of queries at which this epoch ends, unless more updates come. */
uint64_t workload_epoch_end(const Workload *workload);

/* Has epochs start short again, after a change that outdates the plan. */
void workload_startle(Workload *workload, uint64_t queries);

/* False once there is a profile. */
bool workload_first_searches_are_long(const Workload *workload, uint64_t queries);

/* An epoch ends in three steps, with the new profile before the second and the plans' revision
 * before the third. */
bool workload_needs_profile(const Workload *workload, uint64_t queries, bool may_use_covers);
void workload_close_epoch(Workload *workload, uint64_t queries, const Timeline *graph);
void workload_open_epoch(Workload *workload, double dearest_search);

/* Before the first profile, a weighted distance stands for 0 hops. This moves those answers to the
 * distance that costs what their searches did. */
void workload_gauge_early_answers(Workload *workload, uint64_t queries);

/* With no trees. */
double workload_dearest_search(const Workload *workload);

/* Leaves only the closed epoch's queries and updates as the recent ones. */
void workload_forget(Workload *workload);

#endif
