/* A seeded graph and stream, run through the public library and checked against the reference. */
#ifndef DYNDIST_SCENARIO_H
#define DYNDIST_SCENARIO_H

#include "tests/support/reference.h"

typedef struct {
  Family family;
  Node nodes;
  uint64_t seed;
  uint32_t updates;           /* or fewer, if the graph runs out of edges */
  uint32_t queries;           /* before the first update and after each; some ask for paths */
  uint32_t insertion_percent; /* of the updates: new edges, old ones again, and new nodes */
} Recipe;

typedef enum {
  WEIGHTS_NONE,
  WEIGHTS_TIES,   /* 0 to 2 */
  WEIGHTS_ZEROS,  /* most of them */
  WEIGHTS_PLAIN,  /* 1 to 100 */
  WEIGHTS_LONG,   /* distances pass 16 bits */
  WEIGHTS_SKEWED, /* of any number of bits up to 44 */
  WEIGHT_KINDS
} WeightKind;

typedef struct {
  WeightKind weights;
  bool directed;
} Measure;

typedef struct {
  Recipe recipe;
  VECTOR(dyndist_edge) edges;
  VECTOR(dyndist_op) ops;
  Measure measure;
  Weights edge_weights, op_weights; /* beside those, if it has a measure */
} Scenario;

/* Each answer, and after a path's its nodes; with weights, those end with -1. */
typedef VECTOR(int64_t) Transcript;

typedef struct {
  uint64_t approximate, unreachable, paths;
  uint64_t additive; /* answers above (1 + epsilon) d */
} Findings;

Scenario scenario_make(Recipe recipe);

/* Adds queries among the first `size` nodes: mostly far, and some for paths. */
void scenario_ask(Scenario *scenario, Node size, uint32_t count, uint64_t *seed);

dyndist_oracle *scenario_open(const Scenario *scenario, const dyndist_options *options);

typedef struct {
  const Scenario *scenario;
  Transcript transcript;
  size_t next_op;
} Reception;

/* A dyndist_receiver, for a Reception. */
bool scenario_receive(void *context, const int64_t *answers, size_t count,
                      const dyndist_node *paths);

/* In batches of `batch` operations. */
Transcript scenario_feed(const Scenario *scenario, dyndist_oracle *oracle, size_t batch);
Transcript scenario_run(const Scenario *scenario, const dyndist_options *options, size_t batch);

/* The operations from `first` to `end`, with `more_follows` unless they are the last: as text where
 * dyndist_apply_lines() takes them, and the others one by one. */
dyndist_status scenario_feed_lines(const Scenario *scenario, dyndist_oracle *oracle, size_t first,
                                   size_t end, dyndist_receiver receiver, void *context);

/* Fails on an answer outside the guarantee, or a bad path. Adds to `findings`. */
void scenario_check(const Scenario *scenario, const dyndist_options *options, Transcript transcript,
                    Findings *findings);

const dyndist_statistics *statistics_of(dyndist_oracle *oracle);
int64_t distance_between(dyndist_oracle *oracle, dyndist_node u, dyndist_node v);

void assert_same_transcript(Transcript a, Transcript b);
void assert_same_plan(dyndist_oracle *first, dyndist_oracle *second);

static inline bool takes_insertions(dyndist_algorithm algorithm) {
  return algorithm != DYNDIST_EMULATOR && algorithm != DYNDIST_EMULATOR_2X;
}

dyndist_options options_for(dyndist_algorithm algorithm, double epsilon, bool eager);

#endif
