/* dyndist: all pairs of an oracle's graph summed up, now or at each step of an attack or of a
 * series of updates. docs/curves.md explains the figures.
 *
 * They are a function of the graph, the updates and the options, with the oracle's seed; threads,
 * ranks, memory and restarts change no bit of them. All calls are for rank 0, and the other ranks
 * share the work. No call holds more than a few distances for each node and thread. */
#ifndef DYNDIST_SUMMARY_H
#define DYNDIST_SUMMARY_H

#include "dyndist.h"

#ifdef __cplusplus
extern "C" {
#endif

/* With weights, a bin holds the distances that begin with the same two digits as its own. */
typedef struct {
  uint64_t distance, pairs;
} dyndist_bin;

/* Pairs are ordered, and of distinct nodes; distances are in whole units. An error is the
 * half-width of a 95% interval. Later versions only add fields at the end. */
typedef struct {
  uint64_t updates;     /* that came before it in a curve */
  double removed_share; /* of the nodes, if all updates are of nodes; else of the first edges */
  uint64_t nodes, edges;
  uint64_t components, largest_component;    /* strong ones; a removed node is none */
  bool is_exact;                             /* no figure is from a sample */
  uint64_t reachable_pairs;                  /* exact, unless a directed graph is sampled */
  double mean_distance, mean_distance_error; /* 0 if no pair is reachable */
  double efficiency, efficiency_error;       /* the mean of 1 / d, or 0 where d is 0 or infinite */
  uint64_t diameter_at_least;
  size_t bin_count;        /* 0 unless a histogram was asked for */
  const dyndist_bin *bins; /* those that are not empty, by distance */
  uint64_t removed_nodes;  /* that a curve has cut off */
} dyndist_summary;

/* Sums up the graph as it is now, aiming for intervals within `relative_error` of the values; 0
 * takes all pairs, in O(nm), and mostly a hundred times faster than a search from each node. The
 * summary belongs to the oracle, and is valid until the next such call. */
DYNDIST_API dyndist_status dyndist_summarize(dyndist_oracle *oracle, double relative_error,
                                             bool with_histogram, const dyndist_summary **summary,
                                             dyndist_error *error);

/* ---- Curves. An oracle has one at a time: begin it, give it any updates, and advance it until it
 * has finished. ---- */

/* What goes first. Chance settles ties. */
typedef enum {
  DYNDIST_ATTACK_RANDOM = 0,
  DYNDIST_ATTACK_DEGREE = 1,          /* at the start; an edge's is the product of its ends' */
  DYNDIST_ATTACK_ADAPTIVE_DEGREE = 2, /* after each removal */
  DYNDIST_ATTACK_PATHS = 3,           /* by use in the shortest paths from a sample of sources */
  DYNDIST_ATTACK_NONE = 4,            /* the updates come from dyndist_curve_apply() */
  DYNDIST_ATTACK_BETWEENNESS = 5,     /* exact, at the start; O(nm log n) */
  DYNDIST_ATTACK_ADAPTIVE_BETWEENNESS = 6 /* before each step */
} dyndist_attack;

#define DYNDIST_MAX_STEPS 1000000

/* Start from DYNDIST_CURVE_OPTIONS_INIT. Later versions only add fields at the end. */
typedef struct {
  size_t size; /* of this struct, as the caller knows it */
  dyndist_attack attack;
  bool removes_edges; /* else an attack cuts off nodes */
  bool with_histograms;
  double until;          /* the share that an attack removes */
  uint64_t steps;        /* equal parts of the updates, from 1 to DYNDIST_MAX_STEPS */
  double relative_error; /* as for dyndist_summarize() */
  uint64_t seed_offset;  /* added to the oracle's seed, for repeats */
  bool with_order;       /* keep what dyndist_curve_order() gives */
} dyndist_curve_options;

#define DYNDIST_CURVE_OPTIONS_INIT                                                                 \
  { sizeof(dyndist_curve_options), DYNDIST_ATTACK_RANDOM, false, false, 1.0, 100, 0.01, 0, false }

/* Starts from the graph as it is now, in place of any earlier curve. An attack works on a copy, and
 * leaves the oracle's graph alone. Null options mean the defaults. O(n + m). */
DYNDIST_API dyndist_status dyndist_curve_begin(dyndist_oracle *oracle,
                                               const dyndist_curve_options *options,
                                               dyndist_error *error);

/* As dyndist_apply_weighted(), but the updates are also the curve's, and queries are ignored.
 * For a curve with DYNDIST_ATTACK_NONE, before any of the calls below and any other update. */
DYNDIST_API dyndist_status dyndist_curve_apply(dyndist_oracle *oracle, const dyndist_op *ops,
                                               const dyndist_weight *weights, size_t count,
                                               dyndist_results *results, dyndist_error *error);

/* Later versions only add fields at the end. */
typedef struct {
  bool is_finished;
  uint64_t row_count; /* that are ready: in the end, one for the start and one for each step */
  double share_done;  /* a guess */
  double robustness;  /* once it has finished: Schneider's R, exact for any steps */
} dyndist_curve_progress;

/* Does one piece of the work, of up to about `seconds`. The progress belongs to the oracle. */
DYNDIST_API dyndist_status dyndist_curve_advance(dyndist_oracle *oracle, double seconds,
                                                 const dyndist_curve_progress **progress,
                                                 dyndist_error *error);

/* Null unless the row is ready. It is valid until the curve is replaced. O(1). */
DYNDIST_API const dyndist_summary *dyndist_curve_row(const dyndist_oracle *oracle, uint64_t step);

/* An attack's removals, as operations of DYNDIST_ISOLATE or DYNDIST_DELETE. There are none until
 * the curve has finished, or without `with_order`. They are valid until the curve is replaced.
 * O(1). */
DYNDIST_API const dyndist_op *dyndist_curve_order(const dyndist_oracle *oracle, size_t *count);

/* All that the curve has found so far. The bytes belong to the oracle, and are valid until its next
 * call. To go on from there, on any threads and ranks, begin the same curve on the same graph, give
 * it the same updates, and restore it. A state of any other curve is invalid. */
DYNDIST_API dyndist_status dyndist_curve_save(dyndist_oracle *oracle, dyndist_state *state,
                                              dyndist_error *error);
DYNDIST_API dyndist_status dyndist_curve_restore(dyndist_oracle *oracle, dyndist_state state,
                                                 dyndist_error *error);

#ifdef __cplusplus
}
#endif
#endif
