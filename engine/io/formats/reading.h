/* The graph that a reader builds, and its notes to the user. */
#ifndef DYNDIST_READING_H
#define DYNDIST_READING_H

#include "engine/io/formats/sample.h"
#include "engine/io/graph_file.h"
#include "engine/io/weight_list.h"

#include <inttypes.h>

typedef enum {
  FORMAT_EDGES,
  FORMAT_BIPARTITE,
  FORMAT_METIS,
  FORMAT_MATRIX,
  FORMAT_DIMACS,
  FORMAT_PACE,
  FORMAT_GML,
  FORMAT_GRAPHML,
  FORMAT_GEXF,
  FORMAT_PAJEK,
  FORMAT_TNTP,
  FORMAT_SIF,
  FORMAT_ADJACENCY,
} Format;

/* What a file says of its directions. Undirected graphs are written as arcs too, so those make a
 * directed one only if some arc lacks an equal reverse. */
typedef enum { LISTS_EDGES, LISTS_ARCS, DECLARES_DIRECTIONS } Directions;

typedef struct {
  const ReadOptions *options;
  Lines *lines;
  Sample sample;
  Format format;
  GraphFile file;
  Edges edges;
  Node declared_nodes; /* numbered from 1; they get their names when the graph is built */
  bool has_handed_over;
  bool has_weights, has_node_weights; /* for a note, if they are not read */
  Name first_through_node;            /* nodes with lesser numbers are zones */

  Directions directions;
  bool drops_directions;
  Words two_way_runs; /* the start and end of each run of edges that go both ways */

  bool wants_weights;
  WeightList weights; /* beside `edges`, if they are wanted */

  const char *id_name; /* the column or attribute; null if ids are rows, or not wanted */
  Names id_labels;
  Words ids;                /* beside `edges`; if it stays empty, each edge is the next row */
  bool first_row_came_last; /* since it might have been counts */
} Reading;

/* What a file says of an edge, from its first node to its second. */
typedef enum { WAY_UNSAID, WAY_FORWARD, WAY_BACKWARD, WAY_BOTH } Way;

/* Fails on options that do not fit together. */
Reading reading_open(const char *path, const ReadOptions *options);

#define SECOND_GRAPH_REFUSAL "a second graph begins here; give each graph a file of its own"
#define HYPEREDGE_REFUSAL "a hyperedge is not read; write it as edges between pairs of nodes"

/* Tells the user, after the file's name and, unless it is 0, the line. */
#define reading_note_at(reading, line, ...)                                                        \
  note_at(listener_of((reading)->options), (reading)->lines, line, __VA_ARGS__)

#define reading_note(reading, ...) reading_note_at(reading, 0, __VA_ARGS__)

/* Fails at `line` if these sizes are past the limits. */
void reading_require_size(const Reading *reading, uint64_t line, uint64_t nodes, uint64_t edges);

/* Takes the sizes in the header just read, and fails at once if they are past the limits. */
void reading_declare(Reading *reading, uint64_t nodes, uint64_t edges);

_Noreturn void reading_fail_node(const Reading *reading, Text word);

/* A node numbered from 1 to the declared count. */
static inline Node reading_node(const Reading *reading, Text word) {
  uint64_t number;
  if (!text_to_number(word, &number) || number - 1 >= reading->declared_nodes)
    reading_fail_node(reading, word);
  return (Node)(number - 1);
}

/* The node with this name, which is new if there was none. */
Node reading_add_node(Reading *reading, Name name);

static inline Node reading_named_node(Reading *reading, Text name) {
  return reading_add_node(reading, names_parse(&reading->file.names, name, true));
}

static inline void reading_add_edge(Reading *reading, Node u, Node v) {
  if (++reading->file.entries > 2 * MAX_EDGES)
    lines_fail(reading->lines, "the graph is past the limit of %" PRIu64 " edges", MAX_EDGES);
  reading->file.loops += u == v;
  PUSH(reading->edges, (Edge){u, v});
}

/* These give the edge just added its weight, where weights are wanted. */
void reading_weigh_at(Reading *reading, uint64_t line, Text weight);

static inline void reading_weigh(Reading *reading, Text weight) {
  reading_weigh_at(reading, reading->lines->at.number, weight);
}

static inline void reading_weigh_whole(Reading *reading, uint64_t line, uint64_t weight) {
  const Edge edge = reading->edges.at[reading->edges.count - 1];
  if (edge.u == edge.v)
    weights_add_placeholder(&reading->weights);
  else
    weights_add_whole(&reading->weights, weight, line);
}

/* For a file that has no weights where they are wanted; `what` says what it has. */
_Noreturn void reading_refuse_weightless(const Reading *reading, uint64_t line, const char *what);

/* Says that the edges from `first` up to `end` go both ways. Each may be named once. */
void reading_join_both_ways(Reading *reading, size_t first, size_t end);

static inline void reading_see_directions(Reading *reading, Directions directions) {
  reading->directions = MAX(reading->directions, directions);
}

/* Of the edge just added. */
void reading_direct(Reading *reading, Way way);

/* NO_NAME if the text is empty. */
Name reading_parse_id(Reading *reading, Text id);

/* Gives the edge just added an id. */
void reading_name_edge(Reading *reading, Name id);

/* Drops what a trial has read, and rewinds. */
void reading_drop_trial(Reading *trial);

/* Ends a trial, which read the marked file into a copy of `reading`. Adopts it as `format`; or, for
 * FORMAT_EDGES, drops it and rewinds. Returns whether it was adopted. */
bool reading_end_trial(Reading *reading, Reading *trial, Format format);

/* Whether the file's name ends in this suffix, before any of compression. */
bool reading_has_suffix(const Reading *reading, const char *suffix);

#endif
