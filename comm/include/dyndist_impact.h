/* dyndist: what each closure of edges or nodes, by itself, would do to a set of trips.
 * docs/impact.md explains the figures.
 *
 * They are exact, and threads, ranks, memory and restarts change no bit of them. Weights and
 * distances are real numbers here, in the graph file's own unit. All calls are for rank 0, and the
 * other ranks share the work. An oracle has one study at a time: begin it, and advance it until it
 * has finished. */
#ifndef DYNDIST_IMPACT_H
#define DYNDIST_IMPACT_H

#include "dyndist.h"

#ifdef __cplusplus
extern "C" {
#endif

#define DYNDIST_NO_ID UINT64_MAX

typedef enum {
  DYNDIST_SUBJECT_ID = 0,   /* all edges whose id is u */
  DYNDIST_SUBJECT_ROAD = 1, /* all between u and v, both ways */
  DYNDIST_SUBJECT_NODE = 2, /* all at u */
  DYNDIST_SUBJECT_PAIR = 3  /* all from u to v */
} dyndist_subject;

/* Of two changes to one edge in a closure, the greater weight counts. */
typedef struct {
  uint64_t closure; /* from 0 up, and below the number of changes */
  dyndist_subject subject;
  dyndist_node u, v;
  double weight; /* that the edges get, also if they were closed; INFINITY closes them */
} dyndist_change;

typedef struct {
  dyndist_node origin, destination;
  double trips; /* 0 or more; 15 significant digits count */
} dyndist_trip;

/* Start from DYNDIST_IMPACT_OPTIONS_INIT. Later versions only add fields at the end. */
typedef struct {
  size_t size; /* of this struct, as the caller knows it */

  /* Without changes, each id, road or node is a closure. So is each edge that has no id. */
  dyndist_subject close;
  const dyndist_change *changes;
  size_t change_count;

  /* The trips are in an array, or in a file of a form that docs/impact.md describes. */
  const dyndist_trip *trips;
  size_t trip_count;
  const char *trips_path;
  const char *const *node_names; /* by which that file knows the nodes 0 to n - 1; may be null */

  /* Or there is one from each node of a list to each of another. A null list stands for the zones,
   * or for all nodes if there are none. */
  const dyndist_node *from, *to;
  size_t from_count, to_count;
  bool nearest;             /* an origin's trips go to whichever of `to` is then nearest */
  const double *from_trips; /* with `nearest`, beside `from`; null: one each */
} dyndist_impact_options;

#define DYNDIST_IMPACT_OPTIONS_INIT                                                                \
  {                                                                                                \
    sizeof(dyndist_impact_options), DYNDIST_SUBJECT_ID, NULL, 0, NULL, 0, NULL, NULL, NULL, NULL,  \
        0, 0, false, NULL                                                                          \
  }

/* Starts from a copy of the graph as it is now, in place of any earlier study. Null options mean
 * the defaults. If a change is invalid, `refused`, unless null, gets its index, and else SIZE_MAX.
 * O(n + m), and the size of the closures and trips. */
DYNDIST_API dyndist_status dyndist_impact_begin(dyndist_oracle *oracle,
                                                const dyndist_impact_options *options,
                                                size_t *refused, dyndist_error *error);

typedef struct {
  uint64_t closure;      /* its number among the changes, or its place in the graph's own order */
  dyndist_id id;         /* of its first change, or DYNDIST_NO_ID */
  dyndist_node from, to; /* likewise; of an id, its first edge's; of a node, that node twice */
  double extra_distance; /* trips times the change in their distance, if they still have a path */
  double longer_trips;   /* that still have a path, but a longer one */
  double lost_trips;     /* that had a path, and have none */
  size_t edge_count;
  const dyndist_edge *edges; /* that it changes */
} dyndist_impact_row;

/* Later versions only add fields at the end. */
typedef struct {
  bool is_finished;
  uint64_t tree_count, trees_done; /* one for each origin, or each destination if those are fewer */
  uint64_t closure_count;
  size_t edge_count;
  const dyndist_edge *edges; /* all of the graph's, also parallel and closed ones */

  /* Once it has finished. */
  const dyndist_impact_row *rows; /* by lost trips, then extra distance, then their closure */
  double trips, distance;         /* of those that count, with nothing closed */
  double trips_within_zones, trips_without_path; /* these count nowhere */
} dyndist_impact_progress;

/* Does one piece of the work, of about `seconds`. The progress belongs to the oracle, and is valid
 * until the study is replaced. On roads, a tree takes about O(m log n) for all closures together.
 */
DYNDIST_API dyndist_status dyndist_impact_advance(dyndist_oracle *oracle, double seconds,
                                                  const dyndist_impact_progress **progress,
                                                  dyndist_error *error);

/* All that the study has found so far. The bytes belong to the oracle, and are valid until its next
 * call. To go on from there, on any threads and ranks, begin the same study on the same graph, and
 * restore it. A state of any other study is invalid. */
DYNDIST_API dyndist_status dyndist_impact_save(dyndist_oracle *oracle, dyndist_state *state,
                                               dyndist_error *error);
DYNDIST_API dyndist_status dyndist_impact_restore(dyndist_oracle *oracle, dyndist_state state,
                                                  dyndist_error *error);

#ifdef __cplusplus
}
#endif
#endif
