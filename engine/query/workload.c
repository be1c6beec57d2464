#include "engine/query/workload.h"

enum {
  FIRST_EPOCH = 32,
  LONGEST_EPOCH = 1 << 20,
  LEAST_UPDATES = 1024, /* that can end an epoch or outdate a profile */
  PROFILE_BFS_RUNS = 6, /* what a profile costs */
  SEARCHES_AT_RISK = 4096,
};

static void note_size(Workload *workload, const Timeline *graph) {
  workload->node_count = timeline_node_count(graph);
  workload->edge_count = timeline_edge_count(graph);
}

void workload_init(Workload *workload, uint64_t queries, const Timeline *graph) {
  *workload = (Workload){.queries = queries,
                         .epoch_end = queries + FIRST_EPOCH,
                         .first_query = queries,
                         .source_stride = 1};
  for (size_t i = 0; i < PROFILE_SAMPLES; i++) workload->sources[i] = NO_NODE;
  note_size(workload, graph);
}

static uint64_t bfs_arcs(const Workload *workload) {
  return workload->node_count + 2 * workload->edge_count;
}

/* A profile is kept longer where it matters little: it is dear beside the short searches of a plan
 * with no trees. */
static bool many_updates(const Workload *workload, uint64_t updates, bool matters) {
  if (!matters) updates /= 4;
  return updates >= LEAST_UPDATES && updates >= bfs_arcs(workload) / 64;
}

uint64_t workload_epoch_end(const Workload *workload) {
  /* Epochs with few queries are not worth a profile of their own. */
  return many_updates(workload, workload->epoch_updates, workload->has_trees)
             ? MIN(workload->epoch_end, workload->queries + FIRST_EPOCH)
             : workload->epoch_end;
}

void workload_add_answers(Workload *workload, const AnswerCounts *counts, size_t ranks) {
  for (const AnswerCounts *own = counts; own < counts + ranks; own++) {
    for (uint32_t bin = 0; bin < BINS; bin++) workload->answers[bin] += own->answers[bin];
    if (!workload->has_profile) workload->searched_arcs += own->searched_arcs;
  }
  for (size_t i = 0; i < PROFILE_SAMPLES; i++) {
    const AnswerCounts *best = counts;
    for (const AnswerCounts *own = counts + 1; own < counts + ranks; own++) {
      const int farther = ORDER(own->sources[i].distance, best->sources[i].distance);
      if (farther ? farther > 0 : own->sources[i].priority > best->sources[i].priority) best = own;
    }
    if (i ? !best->sources[i].priority : best->sources->distance <= workload->farthest) continue;
    workload->sources[i] = best->sources[i].x;
    workload->farthest = MAX(workload->farthest, best->sources[i].distance);
  }
}

/* Answers that the profile's samples could not have given. */
static uint64_t unforeseen_answers(const Workload *workload) {
  const Profile *profile = &workload->profile;
  const bool may_have_broken =
      workload->updates_since_profile && profile->search_arcs[UNREACHABLE_BIN] <= 0;
  uint64_t count = may_have_broken ? workload->answers[UNREACHABLE_BIN] : 0;
  for (uint32_t bin = bin_of(2 * profile_depth(profile)) + 1; bin < UNREACHABLE_BIN; bin++)
    count += workload->answers[bin];
  return count;
}

static bool first_searches_are_long(const Workload *workload, uint64_t queries) {
  enum { LONG_SEARCHES_PER_BFS = 64 };
  const uint64_t mean = workload->searched_arcs / (queries - workload->first_query + 1);
  return mean * LONG_SEARCHES_PER_BFS >= bfs_arcs(workload);
}

/* Searches that each cover much of the graph call for trees at once. Short ones must first have
 * cost several profiles, since trees are unlikely to beat them. */
bool workload_needs_profile(const Workload *workload, uint64_t queries) {
  enum { PATIENCE = 4 };
  if (!workload->has_profile) {
    const uint64_t searches =
        first_searches_are_long(workload, queries) ? 1 : PATIENCE * PROFILE_BFS_RUNS;
    return workload->searched_arcs >= searches * bfs_arcs(workload);
  }
  return many_updates(workload, workload->updates_since_profile, workload->has_trees) ||
         4 * unforeseen_answers(workload) > MAX(queries - workload->queries, FIRST_EPOCH);
}

double workload_dearest_search(const Workload *workload) {
  double arcs = workload->has_profile ? 0 : (double)bfs_arcs(workload);
  for (uint32_t bin = 0; bin < BINS; bin++) arcs = MAX(arcs, workload->profile.search_arcs[bin]);
  return PRICE_SEARCHED_ARC * arcs;
}

static void add_epoch(Workload *workload, double kept) {
  workload->recent_queries = 0;
  for (uint32_t bin = 0; bin < BINS; bin++) {
    workload->recent_answers[bin] =
        kept * workload->recent_answers[bin] + (double)workload->answers[bin];
    workload->recent_queries += workload->recent_answers[bin];
  }
  workload->recent_updates = kept * workload->recent_updates + (double)workload->epoch_updates;
}

void workload_forget(Workload *workload) { add_epoch(workload, 0); }

void workload_close_epoch(Workload *workload, uint64_t queries, const Timeline *graph) {
  add_epoch(workload, 0.5);
  workload->work += PRICE_PROBE * (double)(queries - workload->queries + workload->epoch_updates);
  workload->queries = queries;
  note_size(workload, graph);
}

/* Queries may turn dear at any time. An epoch is cut so short that, if all of its were the dearest
 * searches, they would still not dwarf the work so far. */
void workload_open_epoch(Workload *workload, double dearest_search) {
  enum { RISK = 64 };
  const double at_risk =
      RISK * workload->work + PRICE_SEARCHED_ARC * SEARCHES_AT_RISK * (double)bfs_arcs(workload);
  const double affordable = MIN(at_risk / (dearest_search + 1), LONGEST_EPOCH);
  const uint64_t length = MIN(workload->queries - workload->first_query, (uint64_t)affordable);
  workload->epoch_end = workload->queries + MAX(length, FIRST_EPOCH);
  workload->source_stride = UINT64_C(1) << (bit_width(length / PROFILE_SAMPLES | 1) - 1);
  workload->epoch_updates = workload->farthest = 0;
  memset(workload->answers, 0, sizeof workload->answers);
}
