/* dyndist: distances in an unweighted, undirected graph that changes, within a factor 1 + epsilon.
 *
 * Each answer is a function of the graph, the options and the operations before it. It does not
 * depend on threads, ranks, memory, or how the operations are split into calls.
 *
 * The library never prints or exits. A call that fails returns a status and, unless `error` is
 * null, fills it. DYNDIST_INVALID leaves a handle usable; after DYNDIST_RESOURCES it can only be
 * destroyed. Use a handle from one thread at a time; handles share nothing. */
#ifndef DYNDIST_H
#define DYNDIST_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DYNDIST_API __attribute__((visibility("default")))

/* The version of the library in use, such as "0.1.0". */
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

#define DYNDIST_NO_PATH INT64_C(-1)

/* With the range of the answer for a true distance d. */
typedef enum {
  DYNDIST_DETERMINISTIC = 0, /* d to (1 + epsilon) d */
  DYNDIST_RANDOMIZED = 1,    /* d to (1 + epsilon) d */
  DYNDIST_EMULATOR = 2,      /* d to (1 + epsilon) d + 2; no insertions */
  DYNDIST_EMULATOR_2X = 3,   /* d to (2 + epsilon) d; no insertions */
  DYNDIST_PHASED = 4,        /* d to (1 + epsilon) d */
  DYNDIST_EXACT = 5          /* d */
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
} dyndist_options;

#define DYNDIST_OPTIONS_INIT                                                                       \
  {                                                                                                \
    sizeof(dyndist_options), 0.1, DYNDIST_DETERMINISTIC, 0, 0, 1, 0, false, false, false, NULL,    \
        NULL, NULL, NULL                                                                           \
  }

typedef struct dyndist_oracle dyndist_oracle;

/* A graph on the nodes 0 to node_count - 1. Loops and repeats are dropped. Null options mean the
 * defaults. O(n + m), and the building of all trees if they are eager. */
DYNDIST_API dyndist_status dyndist_create(uint64_t node_count, const dyndist_edge *edges,
                                          size_t edge_count, const dyndist_options *options,
                                          dyndist_oracle **oracle, dyndist_error *error);

/* The same from a graph file, compressed or not. */
DYNDIST_API dyndist_status dyndist_open(const char *path, const dyndist_options *options,
                                        dyndist_oracle **oracle, dyndist_error *error);

/* Accepts null. */
DYNDIST_API void dyndist_destroy(dyndist_oracle *oracle);

DYNDIST_API uint64_t dyndist_node_count(const dyndist_oracle *oracle);
DYNDIST_API uint64_t dyndist_edge_count(const dyndist_oracle *oracle);

/* The node that a file would name this way. It need not be in the graph yet. Expected O(1). */
DYNDIST_API dyndist_status dyndist_node_named(dyndist_oracle *oracle, const char *name,
                                              dyndist_node *node, dyndist_error *error);

/* A labelled node's label in UTF-8, valid until the next call; null for a numbered node. O(1). */
DYNDIST_API const char *dyndist_node_label(const dyndist_oracle *oracle, dyndist_node node);

typedef enum {
  DYNDIST_DELETE = 'D',  /* the edge; does nothing if it is absent */
  DYNDIST_INSERT = 'A',  /* the edge, and its nodes if they are new */
  DYNDIST_ISOLATE = 'X', /* deletes all edges of u */
  DYNDIST_DISTANCE = 'Q',
  DYNDIST_PATH = 'P'
} dyndist_op_kind;

typedef struct {
  dyndist_op_kind kind;
  dyndist_node u, v;
} dyndist_op;

/* Owned by the oracle, and valid until its next operation. */
typedef struct {
  size_t done; /* operations carried out: all, or those before an invalid one */
  size_t answer_count;
  const int64_t *answers;    /* one per DISTANCE and PATH, in order */
  const dyndist_node *paths; /* for each PATH that has one in turn, its answer + 1 nodes */
  size_t idle_count;         /* deletions and insertions that changed no edge */
  size_t first_idle;         /* the index of the first, if there is one */
} dyndist_results;

/* Carries out operations in order. Large batches are the fastest, since each tree then goes through
 * many operations while it is in cache. On DYNDIST_INVALID, `results` covers all before the bad
 * one. With eager trees, deletions take O(mn log n / epsilon) in total and a query O(log log n). */
DYNDIST_API dyndist_status dyndist_apply(dyndist_oracle *oracle, const dyndist_op *ops,
                                         size_t count, dyndist_results *results,
                                         dyndist_error *error);

/* Batches of one. */
DYNDIST_API dyndist_status dyndist_delete(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                          dyndist_error *error);
DYNDIST_API dyndist_status dyndist_insert(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                          dyndist_error *error);
DYNDIST_API dyndist_status dyndist_isolate(dyndist_oracle *oracle, dyndist_node node,
                                           dyndist_error *error);
DYNDIST_API dyndist_status dyndist_distance(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                            int64_t *distance, dyndist_error *error);

/* `nodes` gets length + 1 nodes from u to v, or null; they belong to the oracle, as results do. */
DYNDIST_API dyndist_status dyndist_path(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                        int64_t *length, const dyndist_node **nodes,
                                        dyndist_error *error);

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
