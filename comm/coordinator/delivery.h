/* Turns a window's settled queries into answers and named paths, for the caller. */
#ifndef DYNDIST_DELIVERY_H
#define DYNDIST_DELIVERY_H

#include "comm/coordinator/window.h"
#include "comm/include/dyndist.h"
#include "comm/server/stopwatch.h"
#include "engine/io/names.h"

/* Answers and paths go out while they are still in cache. */
enum { PORTION_ANSWERS = 1 << 14, PORTION_NODES = 1 << 15 };

typedef struct {
  dyndist_receiver receiver; /* null: all answers of a call are kept */
  void *context;
  Stopwatch *watch;
  bool ends_paths; /* with DYNDIST_NO_NODE */
  VECTOR(int64_t) answers;
  VECTOR(dyndist_node) paths;
  Nodes path;
  uint64_t path_nodes; /* so far */
  uint64_t unproven;   /* answers that are not known to be exact */
} Delivery;

/* For a window's packed queries. */
void deliver_distances(Delivery *delivery, const Weight *distances, size_t count);

/* For its others from `first` to `end`. */
void deliver(Delivery *delivery, Window *window, const Names *names, size_t first, size_t end);

#endif
