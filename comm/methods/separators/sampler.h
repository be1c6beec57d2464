/* Learns what the cells' searches cost, by trying a few of their queries. */
#ifndef DYNDIST_SAMPLER_H
#define DYNDIST_SAMPLER_H

#include "comm/executor/method.h"
#include "engine/separators/split_plan.h"

typedef struct {
  uint64_t arcs;
  CellId cell;
  Node x;
} SearchSample;

/* Zeroed at first, and reused. */
typedef struct {
  VECTOR(SearchSample) own;
  Inbox all;
  uint64_t draws;
  SearchSample dearest; /* of the last ones */
  double own_price;     /* likewise */
} Sampler;

typedef struct {
  const Indices *queries; /* this rank's */
  bool of_split_cells;    /* or else of the whole ones that want samples */
  double share;           /* of the queries, at most */
  double budget;          /* for each of this rank's threads, which takes one sample anyway */
  const Graph *graph;
} SampleOrder;

/* Adds all ranks' samples to the plan. */
void sampler_run(Sampler *sampler, Stage *stage, SplitPlan *plan, SampleOrder order);

#endif
