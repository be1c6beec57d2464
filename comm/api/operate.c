/* The public operations on an oracle. */
#include "comm/api/oracle.h"

dyndist_status oracle_run(dyndist_oracle *oracle, Action action, void *context,
                          dyndist_error *error) {
  if (!oracle) return report_status(STATUS_INVALID, "the oracle is null", error);
  if (oracle->server.link.rank != 0)
    return report_status(STATUS_INVALID, "only rank 0 operates on an oracle", error);
  if (!oracle->broken.status) {
    stopwatch_switch(&oracle->server.watch, ACTIVITY_PLAN);
    attempt(oracle->heap, action, context, &oracle->broken);
    stopwatch_switch(&oracle->server.watch, ACTIVITY_CALLER);
  }
  return report_failure(&oracle->broken, error);
}

static void begin_replay(void *coordinator) { feed_begin_replay(coordinator); }

dyndist_status oracle_begin_replay(dyndist_oracle *oracle, const Plan *plan, dyndist_error *error) {
  oracle->coordinator.resumed_plan = *plan;
  return oracle_run(oracle, begin_replay, &oracle->coordinator, error);
}

uint64_t dyndist_node_count(const dyndist_oracle *oracle) {
  return oracle ? timeline_node_count(oracle->server.shard.timelines) : 0;
}

uint64_t dyndist_edge_count(const dyndist_oracle *oracle) {
  return oracle ? timeline_edge_count(oracle->server.shard.timelines) +
                      oracle->coordinator.fringe.edge_count
                : 0;
}

typedef struct {
  dyndist_oracle *oracle;
  const char *name;
  dyndist_node *node;
} Naming;

static void name_node(void *context) {
  const Naming *naming = context;
  const Text text = {naming->name, naming->name + strlen(naming->name)};
  *naming->node = names_parse(&naming->oracle->coordinator.names, text, true);
}

dyndist_status dyndist_node_named(dyndist_oracle *oracle, const char *name, dyndist_node *node,
                                  dyndist_error *error) {
  if (!name || !*name || !node)
    return report_status(STATUS_INVALID, "a name and a place for its node are needed", error);
  return oracle_run(oracle, name_node, &(Naming){oracle, name, node}, error);
}

const char *dyndist_node_label(const dyndist_oracle *oracle, dyndist_node node) {
  return oracle ? names_label(&oracle->coordinator.names, node) : NULL;
}

typedef struct {
  dyndist_oracle *oracle;
  const dyndist_op *ops;
  size_t count;
  dyndist_results results;
  Failure refusal;
} Batch;

static void apply_batch(void *context) {
  Batch *batch = context;
  feed_ops(&batch->oracle->coordinator, batch->ops, batch->count, &batch->results, &batch->refusal);
}

dyndist_status dyndist_apply(dyndist_oracle *oracle, const dyndist_op *ops, size_t count,
                             dyndist_results *results, dyndist_error *error) {
  if (results) *results = (dyndist_results){0};
  if (count && !ops) return report_status(STATUS_INVALID, "the operations are null", error);
  Batch batch = {.oracle = oracle, .ops = ops, .count = count};
  const dyndist_status status = oracle_run(oracle, apply_batch, &batch, error);
  if (status) return status;
  if (results) *results = batch.results;
  return report_failure(&batch.refusal, error);
}

dyndist_status dyndist_delete(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                              dyndist_error *error) {
  return dyndist_apply(oracle, &(dyndist_op){DYNDIST_DELETE, u, v}, 1, NULL, error);
}

dyndist_status dyndist_insert(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                              dyndist_error *error) {
  return dyndist_apply(oracle, &(dyndist_op){DYNDIST_INSERT, u, v}, 1, NULL, error);
}

dyndist_status dyndist_isolate(dyndist_oracle *oracle, dyndist_node node, dyndist_error *error) {
  return dyndist_apply(oracle, &(dyndist_op){DYNDIST_ISOLATE, node, node}, 1, NULL, error);
}

static dyndist_status ask(dyndist_oracle *oracle, dyndist_op op, int64_t *answer,
                          const dyndist_node **nodes, dyndist_error *error) {
  if (!answer || !nodes)
    return report_status(STATUS_INVALID, "the place for the answer is null", error);
  dyndist_results results;
  const dyndist_status status = dyndist_apply(oracle, &op, 1, &results, error);
  *answer = results.answer_count ? results.answers[0] : DYNDIST_NO_PATH;
  *nodes = *answer == DYNDIST_NO_PATH ? NULL : results.paths;
  return status;
}

dyndist_status dyndist_distance(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                int64_t *distance, dyndist_error *error) {
  const dyndist_node *unused;
  return ask(oracle, (dyndist_op){DYNDIST_DISTANCE, u, v}, distance, &unused, error);
}

dyndist_status dyndist_path(dyndist_oracle *oracle, dyndist_node u, dyndist_node v, int64_t *length,
                            const dyndist_node **nodes, dyndist_error *error) {
  return ask(oracle, (dyndist_op){DYNDIST_PATH, u, v}, length, nodes, error);
}
