/* dyndist: distances in a graph that changes, exact or within 1 + epsilon.
 *
 * Each answer is a function of the graph, the options and the operations before it. It does not
 * depend on threads, ranks, memory, or how the operations are split into calls.
 *
 * The library never prints or exits. A call that fails returns a status and, unless `error` is
 * null, fills it. DYNDIST_INVALID leaves a handle usable; after DYNDIST_RESOURCES it can only be
 * destroyed. Use a handle from one thread at a time; handles share nothing. */
#ifndef DYNDIST_H
#define DYNDIST_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DYNDIST_API __attribute__((visibility("default")))

/* The version of the library in use, such as "0.3.0". */
DYNDIST_API const char *dyndist_version(void);

typedef enum {
  DYNDIST_OK = 0,
  DYNDIST_INVALID = 2,  /* a bad argument or bad input */
  DYNDIST_RESOURCES = 3 /* out of memory, or a failed read */
} dyndist_status;

typedef struct {
  char message[1024];
} dyndist_error;

/* A node's number as in its graph, below 2^63; or what dyndist_node_named() gives for a label. */
typedef uint64_t dyndist_node;

typedef struct {
  dyndist_node u, v;
} dyndist_edge;

/* Names one edge or several. As for a node, it is a number or what dyndist_node_named() gives. */
typedef uint64_t dyndist_id;

#define DYNDIST_NO_PATH INT64_C(-1)
#define DYNDIST_NO_NODE UINT64_MAX
#define DYNDIST_MAX_THREADS 4096

/* In whole units, from 0 up. A graph's weights together must not pass DYNDIST_MAX_TOTAL_WEIGHT. */
typedef uint64_t dyndist_weight;
#define DYNDIST_MAX_TOTAL_WEIGHT ((UINT64_C(1) << 62) - 1)

/* Of an insertion or an opening: what the edge had when it was deleted or closed. */
#define DYNDIST_LAST_WEIGHT UINT64_MAX

/* An infinite weight: the edge starts closed, or is closed by getting it. */
#define DYNDIST_CLOSED (UINT64_MAX - 1)

/* With the range of the answer for a true distance d. */
typedef enum {
  DYNDIST_DETERMINISTIC = 0, /* d to (1 + epsilon) d */
  DYNDIST_RANDOMIZED = 1,    /* d to (1 + epsilon) d */
  DYNDIST_EMULATOR = 2,      /* d to (1 + epsilon) d + 2; no insertions */
  DYNDIST_EMULATOR_2X = 3,   /* d to (2 + epsilon) d; no insertions */
  DYNDIST_PHASED = 4,        /* d to (1 + epsilon) d */
  DYNDIST_EXACT = 5,         /* d */
  DYNDIST_AUTO = 6           /* as DYNDIST_EXACT; but with `eager`, as DYNDIST_DETERMINISTIC */
} dyndist_algorithm;

/* Start from DYNDIST_OPTIONS_INIT. Later versions only add fields at the end. */
typedef struct {
  size_t size; /* of this struct, as the caller knows it */
  double epsilon;
  dyndist_algorithm algorithm;
  uint32_t threads; /* per rank; 0: OMP_NUM_THREADS, else the rank's share of the CPUs */
  uint64_t memory;  /* bytes of trees per rank; 0: the rank's share of half the machine's */
  uint64_t seed;
  uint64_t phase; /* updates per phase of DYNDIST_PHASED; 0: the square root of the node count */
  bool eager;     /* keep every tree of the paper built and current */
  bool lenient;   /* an unknown node has no edges, instead of being an error */
  bool portable;  /* do not use the CPU's vector extensions */
  const char *format;  /* of a graph file; null: detect */
  const char *columns; /* of an edge list, such as "2,3" or "from,to"; null: detect */
  void (*note)(void *context, const char *text); /* hears one-line remarks; may be null */
  void *note_context;
  const char *names; /* the attribute that names nodes in GML, GraphML, GEXF or Pajek; null: ids */

  /* Only DYNDIST_AUTO and DYNDIST_EXACT, with lazy trees, take weights, directions or zones. */
  bool directed;      /* an edge goes from u to v only, even if its file does not say so */
  bool weighted;      /* use a graph file's own weights */
  const char *weight; /* or those in this column or attribute, if it is not null */
  int32_t decimals;   /* that a file's weights keep; negative: as many as keep their values */

  /* Rank 0 reads the graph with the threads of all ranks on its machine, as far as it is bound to
   * their CPUs. Those ranks sleep meanwhile. */
  bool borrows_cpus;

  /* Of a graph file. */
  const char *zones;     /* the path of a list of zones, or "none"; null: as the file says */
  const char *ids;       /* the column or attribute that names edges, or "row"; null: no ids */
  const char *delimiter; /* of an edge list: ",", ";", "|", "tab" or "blank"; null: detect */
  bool undirected;       /* whatever the file says */
  bool reads_as_0_2;     /* to restore what release 0.2.0 or an earlier one saved */
} dyndist_options;

#define DYNDIST_OPTIONS_INIT                                                                       \
  {                                                                                                \
    sizeof(dyndist_options), 0.1, DYNDIST_AUTO, 0, 0, 1, 0, false, false, false, NULL, NULL, NULL, \
        NULL, NULL, false, false, NULL, -1, false, NULL, NULL, NULL, false, false                  \
  }

typedef struct dyndist_oracle dyndist_oracle;

/* A graph on the nodes 0 to node_count - 1. Loops and repeats are dropped. Null options mean the
 * defaults. O(n + m), and the building of all trees if they are eager. */
DYNDIST_API dyndist_status dyndist_create(uint64_t node_count, const dyndist_edge *edges,
                                          size_t edge_count, const dyndist_options *options,
                                          dyndist_oracle **oracle, dyndist_error *error);

/* The same with a weight for each edge. Of parallel edges the lightest counts. */
DYNDIST_API dyndist_status dyndist_create_weighted(uint64_t node_count, const dyndist_edge *edges,
                                                   const dyndist_weight *weights, size_t edge_count,
                                                   const dyndist_options *options,
                                                   dyndist_oracle **oracle, dyndist_error *error);

/* Start from DYNDIST_NETWORK_INIT. Later versions only add fields at the end. */
typedef struct {
  size_t size; /* of this struct, as the caller knows it */
  uint64_t node_count;
  const dyndist_edge *edges;
  size_t edge_count;
  bool weighted;
  const dyndist_weight *weights; /* beside the edges, if they are weighted */
  const dyndist_id *ids;         /* likewise, below 2^63; may be null */
  const dyndist_node *zones;     /* at which a path may start or end, but which it may not pass */
  size_t zone_count;
  /* In place of `weights`; INFINITY is closed. The unit then has nine decimal places, or fewer if
   * that changes none, or more if that is needed to keep each within a millionth. The option
   * `decimals` fixes it instead. */
  const double *real_weights;
  bool lists_both_ends; /* with ids and no directions: (u, v) and (v, u) are one edge, as in a file
                         */
} dyndist_network;

#define DYNDIST_NETWORK_INIT                                                                       \
  { sizeof(dyndist_network), 0, NULL, 0, false, NULL, NULL, NULL, 0, NULL, false }

/* The same with ids or zones. With ids, each edge is kept by itself, whichever way it is listed. */
DYNDIST_API dyndist_status dyndist_create_network(const dyndist_network *network,
                                                  const dyndist_options *options,
                                                  dyndist_oracle **oracle, dyndist_error *error);

/* The same from a graph file, compressed or not. */
DYNDIST_API dyndist_status dyndist_open(const char *path, const dyndist_options *options,
                                        dyndist_oracle **oracle, dyndist_error *error);

/* Accepts null. */
DYNDIST_API void dyndist_destroy(dyndist_oracle *oracle);

DYNDIST_API uint64_t dyndist_node_count(const dyndist_oracle *oracle);

/* Open parallel edges count as one. In a directed graph, each direction counts. */
DYNDIST_API uint64_t dyndist_edge_count(const dyndist_oracle *oracle);

DYNDIST_API bool dyndist_is_weighted(const dyndist_oracle *oracle);
DYNDIST_API bool dyndist_is_directed(const dyndist_oracle *oracle);
DYNDIST_API uint64_t dyndist_zone_count(const dyndist_oracle *oracle);
DYNDIST_API bool dyndist_is_zone(const dyndist_oracle *oracle, dyndist_node node);
DYNDIST_API bool dyndist_has_id(const dyndist_oracle *oracle, dyndist_id id);

/* Whether any edge from u to v, or any with the id, is in the graph now: neither closed nor cut
 * off. */
DYNDIST_API dyndist_status dyndist_is_open(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                           bool *is_open, dyndist_error *error);
DYNDIST_API bool dyndist_is_id_open(const dyndist_oracle *oracle, dyndist_id id);

/* Weights and distances count units of this decimal place of the graph file's: with 2, hundredths.
 */
DYNDIST_API uint32_t dyndist_decimals(const dyndist_oracle *oracle);

/* Makes the unit finer, for a weight that needs more places: all weights, and the distances from
 * now on, are multiplied to match. It is invalid if their total could then pass the limit, or if
 * answers are held back. A curve that has advanced keeps its unit, and a restore must repeat the
 * call. O(m), and the trees are built again. */
DYNDIST_API dyndist_status dyndist_raise_decimals(dyndist_oracle *oracle, uint32_t decimals,
                                                  dyndist_error *error);

/* Turns real weights into units, and first makes the unit as fine as they need, by the rule of
 * `real_weights`. INFINITY gives DYNDIST_CLOSED, and NaN DYNDIST_LAST_WEIGHT. */
DYNDIST_API dyndist_status dyndist_weigh(dyndist_oracle *oracle, const double *reals, size_t count,
                                         dyndist_weight *weights, dyndist_error *error);

/* The node that a file would name this way. It need not be in the graph yet. Expected O(1). */
DYNDIST_API dyndist_status dyndist_node_named(dyndist_oracle *oracle, const char *name,
                                              dyndist_node *node, dyndist_error *error);

/* The same for `length` bytes of text. Unless `create` is set, a label that has not been seen gives
 * DYNDIST_NO_NODE and takes no memory. */
DYNDIST_API dyndist_status dyndist_node_lookup(dyndist_oracle *oracle, const char *name,
                                               size_t length, bool create, dyndist_node *node,
                                               dyndist_error *error);

/* A labelled node's label in UTF-8, valid until the next call; null for a numbered node. O(1). */
DYNDIST_API const char *dyndist_node_label(const dyndist_oracle *oracle, dyndist_node node);

/* An operation on two nodes is for all edges from u to v. Of those that are open, the lightest
 * counts.
 */
typedef enum {
  DYNDIST_DELETE = 'D', /* does nothing if the edge is absent */
  DYNDIST_INSERT =
      'A', /* and the nodes, if they are new; if the edge is there, the lighter counts */
  DYNDIST_ISOLATE = 'X', /* deletes all edges at u, both ways */
  DYNDIST_DISTANCE = 'Q',
  DYNDIST_PATH = 'P',
  DYNDIST_REWEIGH = 'W', /* sets the edge's weight; does nothing if it is absent */
  /* Puts back the edges that isolating u has deleted, unless they have been deleted, closed,
   * inserted or opened since. One whose other end is isolated comes back with that end. */
  DYNDIST_RESTORE = 'R',
  DYNDIST_CLOSE = 'C', /* the edges whose id is u */
  DYNDIST_OPEN = 'O'   /* those edges, with a new weight if one is given */
} dyndist_op_kind;

typedef struct {
  dyndist_op_kind kind;
  dyndist_node u, v;
} dyndist_op;

/* Owned by the oracle, and valid until its next operation. With weights, an answer does not tell
 * how many nodes its path has, so each path is followed by DYNDIST_NO_NODE. */
typedef struct {
  size_t done; /* operations carried out: all, or those before an invalid one */
  size_t answer_count;
  const int64_t *answers;    /* one per DISTANCE and PATH, in order */
  const dyndist_node *paths; /* for each PATH that has one in turn, its answer + 1 nodes */
  size_t idle_count;         /* updates of an edge that changed nothing */
  size_t first_idle;         /* the index of the first, if there is one */
} dyndist_results;

/* Carries out operations in order. Large batches are the fastest, since each tree then goes through
 * many operations while it is in cache. On DYNDIST_INVALID, `results` covers all before the bad
 * one. With eager trees, deletions take O(mn log n / epsilon) in total and a query O(log log n). */
DYNDIST_API dyndist_status dyndist_apply(dyndist_oracle *oracle, const dyndist_op *ops,
                                         size_t count, dyndist_results *results,
                                         dyndist_error *error);

/* The same, with `weights` beside the operations, which only insertions, openings and
 * DYNDIST_REWEIGH read. Null stands for DYNDIST_LAST_WEIGHT throughout; an oracle without weights
 * ignores them. */
DYNDIST_API dyndist_status dyndist_apply_weighted(dyndist_oracle *oracle, const dyndist_op *ops,
                                                  const dyndist_weight *weights, size_t count,
                                                  dyndist_results *results, dyndist_error *error);

/* Takes the next answers of a batch, and their paths as in dyndist_results; both are valid until it
 * returns. It may call only dyndist_node_label(). To return false ends the oracle's use. */
typedef bool (*dyndist_receiver)(void *context, const int64_t *answers, size_t count,
                                 const dyndist_node *paths);

/* As dyndist_apply_weighted(), but the answers go to `receiver` as they are found, and not into
 * `results`. Memory then does not grow with the total length of a batch's paths.
 *
 * With `more_follows`, the last answers may be held back for a later call's receiver, so that small
 * batches are as fast as large ones. Until a call without it, which may have no operations, the
 * oracle takes no dyndist_apply() and no dyndist_save(). An invalid operation ends the holding too.
 */
DYNDIST_API dyndist_status dyndist_apply_to(dyndist_oracle *oracle, const dyndist_op *ops,
                                            const dyndist_weight *weights, size_t count,
                                            bool more_follows, dyndist_receiver receiver,
                                            void *context, dyndist_results *results,
                                            dyndist_error *error);

typedef struct {
  size_t bytes, lines;           /* that were carried out */
  size_t queries;                /* among them */
  size_t idle_count, first_idle; /* as in dyndist_results */
} dyndist_line_results;

/* As dyndist_apply_to() with `more_follows`, for the first lines of a text. All threads and ranks
 * parse them.
 *
 * It takes only lines like "Q 12 345": Q, D or A, and two numbers of up to 18 digits with no
 * leading zeros, each after one space, and then a newline. Any other line ends the call, and is no
 * error. */
DYNDIST_API dyndist_status dyndist_apply_lines(dyndist_oracle *oracle, const char *text,
                                               size_t size, dyndist_receiver receiver,
                                               void *context, dyndist_line_results *results,
                                               dyndist_error *error);

/* A stretch of a stream of operations, in UTF-8 and in any form that docs/formats.md describes. */
typedef struct {
  const char *bytes;
  size_t size;      /* what follows the last end of a line is left alone */
  const char *name; /* of the stream, and the number of this first line, for messages */
  uint64_t first_line;
  bool more_follows; /* as for dyndist_apply_to() */
  bool heeds_flush;  /* at an F, all answers so far are written */
} dyndist_text;

/* Takes the next lines of answers, as a dyndist_receiver takes numbers. */
typedef bool (*dyndist_writer)(void *context, const char *text, size_t size);

typedef struct {
  dyndist_line_results done;
  size_t other_count;
  const size_t *other_lines; /* from 0: those with no operation, or F; valid until the next call */
} dyndist_text_results;

/* What "dyndist run" does with its stream. All threads and ranks parse the lines, and write the
 * answers' text. The oracle remembers a header, and makes its unit finer as the weights need. */
DYNDIST_API dyndist_status dyndist_apply_text(dyndist_oracle *oracle, const dyndist_text *text,
                                              dyndist_writer writer, void *context,
                                              dyndist_text_results *results, dyndist_error *error);

/* A hint, which changes no answer: about this many more queries will come, after those that have
 * been given. An exact oracle then knows which trees will pay. O(1). */
DYNDIST_API void dyndist_expect(dyndist_oracle *oracle, uint64_t queries);

/* Batches of one. */
DYNDIST_API dyndist_status dyndist_delete(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                          dyndist_error *error);
DYNDIST_API dyndist_status dyndist_insert(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                          dyndist_error *error);
DYNDIST_API dyndist_status dyndist_insert_weighted(dyndist_oracle *oracle, dyndist_node u,
                                                   dyndist_node v, dyndist_weight weight,
                                                   dyndist_error *error);
DYNDIST_API dyndist_status dyndist_reweigh(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                           dyndist_weight weight, dyndist_error *error);
DYNDIST_API dyndist_status dyndist_isolate(dyndist_oracle *oracle, dyndist_node node,
                                           dyndist_error *error);
DYNDIST_API dyndist_status dyndist_restore_node(dyndist_oracle *oracle, dyndist_node node,
                                                dyndist_error *error);
DYNDIST_API dyndist_status dyndist_close_edges(dyndist_oracle *oracle, dyndist_id id,
                                               dyndist_error *error);
DYNDIST_API dyndist_status dyndist_open_edges(dyndist_oracle *oracle, dyndist_id id,
                                              dyndist_weight weight, dyndist_error *error);
DYNDIST_API dyndist_status dyndist_distance(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                            int64_t *distance, dyndist_error *error);

/* `nodes` gets the path from u to v as dyndist_results has it, or null. With DYNDIST_AUTO and
 * DYNDIST_EXACT and lazy trees, it is the first in dictionary order of the shortest paths with the
 * fewest edges; numbers come before labels, which go by their bytes. */
DYNDIST_API dyndist_status dyndist_path(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                        int64_t *length, const dyndist_node **nodes,
                                        dyndist_error *error);

/* ---- Many to many ---- */

/* Fills dyndist_node_count() places: the numbered nodes in rising order, then the labelled ones in
 * the order in which they were first named. O(n log n). */
DYNDIST_API dyndist_status dyndist_list_nodes(dyndist_oracle *oracle, dyndist_node *nodes,
                                              dyndist_error *error);

DYNDIST_API bool dyndist_has_node(const dyndist_oracle *oracle, dyndist_node node);

typedef struct {
  size_t to; /* a position in the list */
  int64_t distance;
} dyndist_entry;

/* Takes the row for position `from`, which is valid until it returns. As a dyndist_receiver, it may
 * call only dyndist_node_label(), and the next call; and to return false ends the oracle's use. */
typedef bool (*dyndist_row_receiver)(void *context, size_t from, const dyndist_entry *entries,
                                     size_t count);

/* For a row's receiver: the matrix ends soon, with DYNDIST_OK and without its remaining rows. */
DYNDIST_API void dyndist_cancel_rows(dyndist_oracle *oracle);

#define DYNDIST_ANY_DISTANCE UINT64_MAX

/* The exact distances from each node of one list to each of another, whatever the algorithm. Rows,
 * and their entries, come in the lists' order. A row has all entries if `within` is
 * DYNDIST_ANY_DISTANCE, and else only those up to that distance; the time then follows the part of
 * the graph that is in range. The lists hold fewer than 2^32 nodes each. Memory follows their
 * lengths, and beyond that stays within the option `memory`. */
DYNDIST_API dyndist_status dyndist_matrix(dyndist_oracle *oracle, const dyndist_node *from,
                                          size_t from_count, const dyndist_node *to,
                                          size_t to_count, dyndist_weight within,
                                          dyndist_row_receiver receiver, void *context,
                                          dyndist_error *error);

/* The same, but a row has only the k nearest targets that its source reaches: nearest first, and
 * ties in the list's order. From any number of sources, that costs about k searches. */
DYNDIST_API dyndist_status dyndist_nearest(dyndist_oracle *oracle, const dyndist_node *from,
                                           size_t from_count, const dyndist_node *to,
                                           size_t to_count, size_t k, dyndist_weight within,
                                           dyndist_row_receiver receiver, void *context,
                                           dyndist_error *error);

/* ---- Statistics ---- */

/* Over the ranks. */
typedef struct {
  double min, mean, max;
} dyndist_spread;

/* All that the covers of one radius have done. Radius 0 also counts searches, as probes. */
typedef struct {
  uint64_t radius;
  int64_t depth; /* the last one; DYNDIST_NO_PATH for unbounded */
  uint64_t centers, opens, moves, trees, probes;
} dyndist_scale_statistics;

/* docs/commands.md explains these, under --stats. Later versions only add fields at the end. */
typedef struct {
  const char *format;
  uint64_t first_node_count, first_edge_count;
  dyndist_algorithm algorithm;
  bool eager;
  const char *kernels; /* on rank 0, like `threads` and `memory` */
  uint32_t ranks, threads;
  uint64_t memory, phase_length;
  uint64_t queries, edge_changes, windows;
  uint64_t unproven_answers; /* 0 if every answer is known to be exact */
  uint64_t separator_queries, cover_queries, searched_queries; /* by what answered them */
  uint64_t cell_splits, cell_merges, separator_centers, separator_trees;
  uint64_t edges_scanned, messages, message_bytes;
  uint64_t insertion_phases, emulator_sources, emulator_edges, emulator_insertions;
  dyndist_spread caller_seconds, load_seconds, plan_seconds, cover_seconds, split_seconds,
      tree_seconds, search_seconds, wait_seconds;
  dyndist_spread peak_bytes, peak_tree_bytes;
  size_t scale_count;
  const dyndist_scale_statistics *scales; /* by radius */
} dyndist_statistics;

/* Asks every rank. The statistics belong to the oracle, and are valid until the next such call. */
DYNDIST_API dyndist_status dyndist_get_statistics(dyndist_oracle *oracle,
                                                  const dyndist_statistics **statistics,
                                                  dyndist_error *error);

/* ---- Stopping, saving and restoring ---- */

/* Local, on any rank: names a flag that a signal handler may set. */
DYNDIST_API void dyndist_watch_flag(dyndist_oracle *oracle, const volatile sig_atomic_t *flag);

/* Asks every rank whether its watched flag has been set. */
DYNDIST_API dyndist_status dyndist_poll_flags(dyndist_oracle *oracle, bool *any_is_set,
                                              dyndist_error *error);

/* What an oracle has learned from its queries. It holds neither the graph nor any tree, and is the
 * same on every machine. */
typedef struct {
  const void *bytes;
  size_t size;
} dyndist_state;

/* The bytes belong to the oracle, and are valid until its next call. */
DYNDIST_API dyndist_status dyndist_save(dyndist_oracle *oracle, dyndist_state *state,
                                        dyndist_error *error);

/* To restore: make a new oracle from the same graph and options, on any threads and ranks; call
 * dyndist_restore_begin(); apply all operations that came before the save, which is quick and gives
 * no answers; and call dyndist_restore_end(). The oracle then answers as the saved one would have.
 * If another version saved the state, it may answer otherwise, within the guarantee;
 * `answers_alike`, unless null, tells which. */
DYNDIST_API dyndist_status dyndist_restore_begin(dyndist_oracle *oracle, dyndist_state state,
                                                 bool *answers_alike, dyndist_error *error);
DYNDIST_API dyndist_status dyndist_restore_end(dyndist_oracle *oracle, dyndist_error *error);

/* ---- One Even-Shiloach tree: exact distances from a root, up to a depth, with weights ---- */

typedef struct dyndist_tree dyndist_tree;

typedef struct {
  dyndist_node u, v;
  uint32_t weight; /* at least 1 */
} dyndist_weighted_edge;

/* Owned by the tree, and valid until its next change. */
typedef struct {
  size_t count;
  const dyndist_node *nodes;
} dyndist_node_list;

/* On the nodes 0 to node_count - 1. Of repeated edges the lightest counts. `depth` is at most
 * 2^32 - 2. O(n + m log n); all changes together take O(m * depth * log n), and O(1) each more. */
DYNDIST_API dyndist_status dyndist_tree_create(uint64_t node_count,
                                               const dyndist_weighted_edge *edges,
                                               size_t edge_count, dyndist_node root, uint64_t depth,
                                               dyndist_tree **tree, dyndist_error *error);

DYNDIST_API void dyndist_tree_destroy(dyndist_tree *tree);

/* The distance from the root; DYNDIST_NO_PATH past the depth or for an unknown node. O(1). */
DYNDIST_API int64_t dyndist_tree_level(const dyndist_tree *tree, dyndist_node node);

/* `left`, unless null, gets the nodes that this change takes past the depth. Deleting an absent
 * edge does nothing; increasing one, or lowering a weight, is invalid. */
DYNDIST_API dyndist_status dyndist_tree_delete(dyndist_tree *tree, dyndist_node u, dyndist_node v,
                                               dyndist_node_list *left, dyndist_error *error);
DYNDIST_API dyndist_status dyndist_tree_increase(dyndist_tree *tree, dyndist_node u, dyndist_node v,
                                                 uint32_t weight, dyndist_node_list *left,
                                                 dyndist_error *error);

#ifdef __cplusplus
}
#endif
#endif
