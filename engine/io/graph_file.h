/* Reads a graph in any of the formats of docs/formats.md, in time linear in the input. */
#ifndef DYNDIST_GRAPH_FILE_H
#define DYNDIST_GRAPH_FILE_H

#include "engine/base/communicator.h"
#include "engine/io/graph_size.h"
#include "engine/io/listing.h"
#include "engine/io/weight_list.h"

typedef struct {
  const char *format;  /* null: detect */
  const char *columns; /* null: detect */
  void (*note)(void *context, const char *text);
  void *note_context;
  const char *names; /* the attribute that names the nodes; null: their ids */
  uint32_t threads;  /* 0 stands for 1 */
  bool weighted;
  bool directed, undirected; /* neither: as the file says */
  const char *delimiter;     /* of a table; null: detect */
  const char *zones;         /* a list's path, or "none"; null: as the file says */
  const char *ids;           /* the column or attribute that names edges, or "row"; null: none */
  bool reads_as_0_2;         /* with the defaults and guesses that its checkpoints rest on */
  bool lists_edges;          /* also without ids */
  bool keeps_positions;      /* the nodes' x and y, where a format has them */
  const char *weight;        /* the column or attribute; it implies `weighted` */
  int32_t decimals;          /* negative: chosen from the weights */
  bool defers_building;      /* where the graph is plain, and the reader has no need of it */
} ReadOptions;

static inline bool read_options_want_weights(const ReadOptions *options) {
  return options->weighted || options->weight;
}

/* For weights_settle(). */
static inline int32_t read_options_decimals(const ReadOptions *options) {
  if (options->decimals >= 0) return options->decimals;
  return options->reads_as_0_2 ? DECIMALS_OF_0_2 : DECIMALS_THAT_KEEP_VALUES;
}

static inline Listener listener_of(const ReadOptions *options) {
  return (Listener){options->note, options->note_context};
}

typedef struct {
  double x, y; /* NaN if it is not known */
} Position;
typedef VECTOR(Position) Positions;

typedef struct {
  const char *format;
  Graph graph;     /* with the lightest of parallel edges, and its zones as ordinary nodes */
  bool is_unbuilt; /* there are only the edges so far */
  Edges edges;
  Names names;
  Nodes zones;
  Positions positions; /* of the first nodes, if they were asked for */
  bool has_ids;
  Listing listing;         /* if there are ids, or it was asked for */
  uint64_t entries, loops; /* as listed in the file */
  uint64_t closed_entries; /* that go neither way */
  uint64_t reverse_arcs;   /* added for entries that go both ways */
  uint32_t decimals;       /* a weight counts units of this decimal place */
} GraphFile;

GraphFile graph_file_read(const char *path, const ReadOptions *options);

/* Does nothing unless it is unbuilt. */
void graph_file_build(GraphFile *file, Communicator communicator);

#endif
