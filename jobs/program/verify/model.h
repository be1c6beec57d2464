/* The verifier's own account of every edge, and of what each update does to it. The witness gets
 * the lightest open edge between each two nodes. */
#ifndef DYNDIST_MODEL_H
#define DYNDIST_MODEL_H

#include "engine/io/graph_file.h"
#include "engine/io/ops_file.h"
#include "jobs/program/verify/witness.h"

typedef struct {
  Length length; /* NO_LENGTH if it has never had one */
  Edge ends;
  uint32_t next_parallel, next_at[2];
  bool is_closed, is_cut_at[2];
} ModelEdge;

typedef struct {
  bool directed, weighted, has_ids;
  int32_t decimals; /* to which the user has weights rounded; else negative */
  bool may_differ;  /* some weight has more places than a run keeps, so its answers are only near */
  Bytes is_zone;    /* by node, for the first ones */
  Witness *witness;
  Length total;

  VECTOR(ModelEdge) edges;
  Table first_by_ends;
  Indices first_at; /* by node */
  Listing listing;  /* its names, by id */
} Model;

/* Takes over the graph and the listing of a file that has one. */
void model_open(Model *model, GraphFile *file, const ReadOptions *options, uint32_t threads);

void model_grow(Model *model, Node node_count);

/* NO_LENGTH if there is no open edge. */
Length model_length(const Model *model, Edge ends);

static inline bool model_is_zone(const Model *model, Node node) {
  return node < model->is_zone.count && model->is_zone.at[node];
}

bool model_has_id(const Model *model, Name id);

/* `ends` has the operation's nodes, if it names any. Returns why it is invalid, or null. */
const char *model_update(Model *model, const Operation *op, Edge ends);

#endif
