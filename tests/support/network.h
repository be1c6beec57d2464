/* The curve tests' own graph, updates and all-pairs search, which share no logic with the engine's.
 */
#ifndef DYNDIST_NETWORK_H
#define DYNDIST_NETWORK_H

#include "comm/include/dyndist_summary.h"
#include "tests/support/reference.h"

#define NO_WAY UINT64_MAX

typedef struct {
  Node head;
  bool is_open;
  uint64_t weight; /* its last, if it is closed */
} Way;

/* A node's ways out. */
typedef struct {
  Way *at;
  size_t count, room;
  bool is_zone, is_removed;
} Ways;

typedef enum {
  LENGTHS_NONE,
  LENGTHS_SMALL, /* from 0 to 3 */
  LENGTHS_EVEN,  /* from 1 to 1,000 */
  LENGTHS_WILD,  /* of every size up to 2^24 */
  LENGTHS_KINDS
} Lengths;

uint64_t draw_length(Lengths lengths, uint64_t *seed);

typedef struct {
  bool directed;
  Lengths lengths;
  uint64_t seed;
  VECTOR(Ways) ways; /* by node */
} Network;

static inline Node network_size(const Network *network) { return (Node)network->ways.count; }

/* With directions, most edges go both ways. */
Network network_make(Family family, Node node_count, bool directed, Lengths lengths, uint64_t seed);

/* Opens the edge, or leaves it with the lighter weight. */
void network_add(Network *network, Node u, Node v, uint64_t weight);

typedef struct {
  VECTOR(dyndist_op) ops;
  Words weights;
} Updates;

/* Each edge once, as an insertion. */
Updates network_edges(const Network *network);

/* Of all kinds, with new nodes and idle ones, and `insertions` in a hundred that add an edge. The
 * network is left as it was. */
Updates network_random_updates(const Network *network, size_t count, uint32_t insertions);

/* Of each edge with this chance in a hundred, in a random order. */
Updates network_random_deletions(const Network *network, uint32_t chance);

void network_apply(Network *network, dyndist_op op, uint64_t weight);

/* Fills one for each node. */
void network_distances(const Network *network, Node source, uint64_t *distances);

/* Fills in only the counts of components, of their largest's nodes, and of removed nodes. */
dyndist_summary network_components(const Network *network);

/* Exact, with a histogram. */
dyndist_summary network_summary(const Network *network);

dyndist_oracle *network_oracle(const Network *network, dyndist_options options);

/* Begins a curve; without updates it is of the options' attack. */
void curve_begin(dyndist_oracle *oracle, dyndist_curve_options options, const Updates *updates);
const dyndist_curve_progress *curve_step(dyndist_oracle *oracle, double seconds);
const dyndist_curve_progress *curve_finish(dyndist_oracle *oracle);

void assert_same_counts(const dyndist_summary *found, const dyndist_summary *wanted);
void assert_exact(const dyndist_summary *found, const Network *network);
void assert_close(double found, double wanted);

#endif
