/* Reads the updates of a stream, for the commands that pass over its queries. */
#ifndef DYNDIST_UPDATES_H
#define DYNDIST_UPDATES_H

#include "comm/reading/namer.h"
#include "engine/io/ops_file.h"
#include "jobs/program/library_call.h"

/* Updates that changed nothing. Zeroed at first. */
typedef struct {
  uint64_t count, first_line;
} IdleUpdates;

static inline void idle_updates_add(IdleUpdates *idle, size_t count, uint64_t first_line) {
  if (!idle->count) idle->first_line = first_line;
  idle->count += count;
}

void idle_updates_warn(IdleUpdates idle, const char *path);

/* A call like dyndist_apply_weighted(). */
typedef dyndist_status (*ApplyCall)(dyndist_oracle *oracle, const dyndist_op *ops,
                                    const dyndist_weight *weights, size_t count,
                                    dyndist_results *results, dyndist_error *error);

IdleUpdates updates_apply(Lines *lines, dyndist_oracle *oracle, const dyndist_options *options,
                          ApplyCall apply);

#endif
