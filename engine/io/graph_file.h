/* Reads a graph in any of the formats of docs/formats.md, in time linear in the input. */
#ifndef DYNDIST_GRAPH_FILE_H
#define DYNDIST_GRAPH_FILE_H

#include "engine/io/graph_size.h"
#include "engine/io/names.h"
#include "engine/io/notes.h"

typedef struct {
  const char *format;  /* null: detect */
  const char *columns; /* null: detect */
  void (*note)(void *context, const char *text);
  void *note_context;
  const char *names; /* the attribute that names the nodes; null: their ids */
  uint32_t threads;  /* 0 stands for 1 */
  bool weighted, directed;
  const char *weight;   /* the column or attribute; it implies `weighted` */
  int32_t decimals;     /* negative: chosen from the weights */
  bool defers_building; /* where the graph is plain, and the reader has no need of it */
  /* May be null. Hears a header's counts, as far as the file's size makes them credible. */
  void (*foresee)(void *context, uint64_t nodes, uint64_t edges);
  void *foresee_context;
} ReadOptions;

static inline bool read_options_want_weights(const ReadOptions *options) {
  return options->weighted || options->weight;
}

static inline Listener listener_of(const ReadOptions *options) {
  return (Listener){options->note, options->note_context};
}

typedef struct {
  const char *format;
  Graph graph;
  bool is_unbuilt; /* there are only the edges so far */
  Edges edges;
  Names names;
  uint64_t entries, loops; /* as listed in the file */
  uint32_t decimals;       /* a weight counts units of this decimal place */
  uint64_t reverse_arcs;   /* added for entries that go both ways */
} GraphFile;

GraphFile graph_file_read(const char *path, const ReadOptions *options);

/* Does nothing unless it is unbuilt. */
void graph_file_build(GraphFile *file, uint32_t threads);

#endif
