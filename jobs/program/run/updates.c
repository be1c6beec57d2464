#include "jobs/program/run/updates.h"

#include "engine/io/unit.h"

#include <inttypes.h>
#include <stdio.h>

void idle_updates_warn(IdleUpdates idle, const char *path) {
  if (idle.count)
    fprintf(stderr,
            "dyndist: warning: %" PRIu64 " %s nothing, since the edge was already absent or "
            "present; the first is at %s:%" PRIu64 "\n",
            idle.count, idle.count == 1 ? "update changed" : "updates changed", path,
            idle.first_line);
}

typedef struct {
  OpsFile file;
  Unit unit;
  VECTOR(dyndist_op) ops;
  Words lines; /* beside them, like the weights */
  Weights weights;
  bool has_ended;
} UpdateBatch;

/* Stops before a weight that needs a finer unit. */
static void read_batch(void *context) {
  enum { BATCH_OPS = 1 << 13 };
  UpdateBatch *batch = context;
  Lines *lines = batch->file.lines;
  for (Text line; batch->ops.count < BATCH_OPS;) {
    batch->has_ended = !lines_next(lines, &line);
    if (batch->has_ended) return;
    Operation op;
    Weight weight = DYNDIST_LAST_WEIGHT;
    if (!ops_parse(&batch->file, line, &op) || strchr("QPF", op.kind)) continue;
    if (op.has_weight && !unit_weigh(&batch->unit, lines, &op, &weight)) {
      lines_unread(lines, line);
      return;
    }
    PUSH(batch->weights, weight);
    PUSH(batch->lines, lines->at.number);
    PUSH(batch->ops, (dyndist_op){(dyndist_op_kind)op.kind, op.u, op.v});
  }
}

static void raise_unit(dyndist_oracle *oracle, Unit *unit) {
  dyndist_error error;
  const dyndist_status status = dyndist_raise_decimals(oracle, unit->wanted, &error);
  if (status != DYNDIST_INVALID) require_success(status, &error);
  unit_follow(unit, dyndist_decimals(oracle));
}

/* The lines before a bad one are carried out first, since one of those may be refused. */
IdleUpdates updates_apply(Lines *lines, dyndist_oracle *oracle, const dyndist_options *options,
                          ApplyCall apply) {
  UpdateBatch batch = {.file = {.lines = lines,
                                .namer = namer_of_oracle(oracle),
                                .lenient = options->lenient,
                                .ignores_header = options->reads_as_0_2,
                                .weighted = dyndist_is_weighted(oracle),
                                .weight_name = options->weight},
                       .unit = unit_open(dyndist_decimals(oracle),
                                         options->decimals >= 0 || options->reads_as_0_2,
                                         (Listener){options->note, options->note_context})};
  IdleUpdates idle = {0};
  for (; !batch.has_ended; raise_unit(oracle, &batch.unit)) {
    Failure failure = {.status = STATUS_OK};
    batch.ops.count = batch.lines.count = batch.weights.count = 0;
    attempt(current_heap(), read_batch, &batch, &failure);
    dyndist_results results;
    dyndist_error error;
    const dyndist_status status =
        apply(oracle, batch.ops.at, batch.weights.at, batch.ops.count, &results, &error);
    if (results.idle_count)
      idle_updates_add(&idle, results.idle_count, batch.lines.at[results.first_idle]);
    if (status == DYNDIST_INVALID)
      lines_fail_at(lines, batch.lines.at[results.done], "%s", error.message);
    require_success(status, &error);
    if (failure.status) fail_again(&failure);
  }
  return idle;
}
