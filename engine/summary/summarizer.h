/* One rank's share of the work on a history. Its threads take tasks in turn, and add what they find
 * to numbered tallies. A task has one right result, wherever and after whatever it runs. */
#ifndef DYNDIST_SUMMARIZER_H
#define DYNDIST_SUMMARIZER_H

#include "engine/shard/shard.h"
#include "engine/summary/betweenness.h"
#include "engine/summary/census.h"
#include "engine/summary/ms_bfs.h"
#include "engine/summary/traffic.h"

typedef struct {
  HistoryShape shape;
  uint64_t seed;
  uint64_t wants_bins;
} SummarizerOrder;

/* One thread's. */
typedef struct {
  MovingTree tree;
  Traffic traffic;
  Betweenness betweenness;
  MsBfs ms_bfs;
  Slices slices;
  Moment sliced; /* one more than their moment; 0 if there are none */
  VECTOR(Tally) tallies;
  char gap[FALSE_SHARING_GAP];
} SummaryScratch;

typedef struct {
  Shard *shard;
  SummarizerOrder order;
  History history;
  Nodes shuffle;
  SummaryScratch *scratches;
  uint32_t threads; /* that have scratch */
} Summarizer;

Summarizer *summarizer_open(Shard *shard, SummarizerOrder order, const TimedEdge *timed_edges,
                            size_t count);

/* Accepts null. */
void summarizer_close(Summarizer *summarizer);

/* The small sources go to the tally of the moment's number. */
typedef struct {
  uint64_t moment, most_drawn, searches_small;
} CensusTask;
void summarizer_take_censuses(Summarizer *summarizer, const CensusTask *tasks, size_t count,
                              Census *censuses);

/* A source's visits are together, in the order in which its tree takes them. */
typedef struct {
  Node source;
  Moment moment;
  uint32_t tally; /* for its bins */
} Visit;
void summarizer_visit(Summarizer *summarizer, const Visit *visits, size_t count, Reading *readings);

/* The multi-source searches from `first` to `end`, in an order of which any part is typical of the
 * moment. They go to its tally. */
typedef struct {
  uint64_t moment, first, end;
  double seconds;
} MsBfsTask;

/* Starts no multi-source search after `seconds`, but for the first of each thread. It moves each
 * task's `first` past those done, and notes how long they took. */
void summarizer_ms_bfs(Summarizer *summarizer, MsBfsTask *tasks, size_t count, double seconds);

/* Every `stride`th unit of some work, from `first` on and below `end`. */
typedef struct {
  uint32_t first, stride, end;
} Strip;

/* The units are sources, whose trees go through all these moments and add to the tally of each. */
void summarizer_follow_sources(Summarizer *summarizer, const Strip *strips, size_t count,
                               const Moment *moments, size_t moment_count);

/* The units are places in the shuffle. */
void summarizer_add_traffic(Summarizer *summarizer, const Strip *strips, size_t count, bool by_edge,
                            Load *loads);

/* The units are sources. */
void summarizer_add_betweenness(Summarizer *summarizer, const Strip *strips, size_t count,
                                bool by_edge, Load *loads);

#endif
