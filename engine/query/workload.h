/* What the stream so far says about the rest of it: the distances asked, the rate of updates, and a
 * profile of the graph. The covers' plan is revised from it at the end of each epoch.
 *
 * It looks only at the operations and their answers, never at a clock, the layout or what is
 * cached. So each answer is a function of the input up to its line. */
#ifndef DYNDIST_WORKLOAD_H
#define DYNDIST_WORKLOAD_H

#include "engine/graph/timeline.h"
#include "engine/query/prices.h"

/* Saved states hold workloads and plans as 64-bit words: change PLAN_REVISION with their layout or
 * meaning, or with anything else that changes an answer. */
#define PLAN_REVISION 9

typedef struct {
  uint64_t queries;                /* at the end of the last epoch */
  uint64_t epoch_end, first_query; /* epochs double in length from the second on */
  uint64_t epoch_updates, updates_since_profile;
  uint64_t node_count, edge_count; /* at the end of the last epoch */
  uint64_t has_profile, has_trees;
  uint64_t searched_arcs;            /* before the first profile */
  uint64_t sources[PROFILE_SAMPLES]; /* ends of recent queries; first, of the epoch's farthest */
  uint64_t source_stride, farthest;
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

/* One rank's answers in a window. Zeroed at first. */
typedef struct {
  uint64_t answers[BINS];
  uint64_t searched[BINS]; /* those of them that no tree gave */
  uint64_t searched_arcs, served;
  /* For the sources: the first of the farthest queries, and then the last at each stride. */
  struct {
    uint64_t priority; /* 0 if there was none */
    Level distance;
    Node x;
  } sources[PROFILE_SAMPLES];
} AnswerCounts;

/* For the query with this number in the stream, from x. They come in order. */
static inline void workload_count_answer(const Workload *workload, AnswerCounts *counts,
                                         uint64_t query, Node x, Level distance) {
  counts->answers[bin_of(distance)]++;
  if (!(query & (workload->source_stride - 1))) {
    const size_t place = 1 + query / workload->source_stride % (PROFILE_SAMPLES - 1);
    counts->sources[place].priority = query + 1;
    counts->sources[place].x = x;
  }
  if (distance == NO_LEVEL || distance <= counts->sources->distance) return;
  counts->sources->priority = ~query;
  counts->sources->distance = distance;
  counts->sources->x = x;
}

/* Takes in all ranks' counts, whichever rank had which query. */
void workload_add_answers(Workload *workload, const AnswerCounts *counts, size_t ranks);

/* The count of queries at which this epoch ends, unless more updates come. */
uint64_t workload_epoch_end(const Workload *workload);

/* An epoch ends in three steps, with the new profile before the second and the plans' revision
 * before the third. */
bool workload_needs_profile(const Workload *workload, uint64_t queries);
void workload_close_epoch(Workload *workload, uint64_t queries, const Timeline *graph);
void workload_open_epoch(Workload *workload, double dearest_search);

/* With no trees. */
double workload_dearest_search(const Workload *workload);

/* Leaves only the closed epoch's queries and updates as the recent ones. */
void workload_forget(Workload *workload);

#endif
