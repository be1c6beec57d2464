/* The public operations on an oracle. */
#include "comm/api/oracle.h"

#include "comm/coordinator/network.h"

static dyndist_status require_coordinator(const dyndist_oracle *oracle, dyndist_error *error) {
  if (!oracle) return report_status(STATUS_INVALID, "the oracle is null", error);
  if (oracle->server.link.rank != 0)
    return report_status(STATUS_INVALID, "only rank 0 operates on an oracle", error);
  return report_failure(&oracle->broken, error);
}

dyndist_status oracle_run(dyndist_oracle *oracle, Action action, void *context,
                          dyndist_error *error) {
  const dyndist_status status = require_coordinator(oracle, error);
  if (status) return status;
  stopwatch_switch(&oracle->server.watch, ACTIVITY_PLAN);
  attempt(oracle->heap, action, context, &oracle->broken);
  stopwatch_switch(&oracle->server.watch, ACTIVITY_CALLER);
  return report_failure(&oracle->broken, error);
}

typedef struct {
  Feed *feed;
  Weight factor;
} Scaling;

static void scale(void *context) {
  const Scaling *scaling = context;
  network_scale(scaling->feed, scaling->factor);
}

dyndist_status dyndist_raise_decimals(dyndist_oracle *oracle, uint32_t decimals,
                                      dyndist_error *error) {
  dyndist_status status = require_coordinator(oracle, error);
  if (status || decimals == oracle->decimals) return status;
  if (!oracle->coordinator.stage.options.weighted || decimals < oracle->decimals ||
      decimals > MAX_DECIMALS)
    return report_status(STATUS_INVALID, "the decimals of weights can only rise, up to 18", error);
  if (oracle_holds_answers(oracle))
    return report_status(STATUS_INVALID, "answers are still held back", error);
  Scaling scaling = {&oracle->coordinator.feed, power_of_ten(decimals - oracle->decimals)};
  if (scaling.feed->book.greatest_total > MAX_TOTAL_WEIGHT / scaling.factor)
    return report_status(STATUS_INVALID, TOTAL_WEIGHT_REFUSAL, error);
  status = oracle_run(oracle, scale, &scaling, error);
  if (!status) oracle->decimals = decimals;
  return status;
}

typedef struct {
  dyndist_oracle *oracle;
  Text name;
  bool create;
  dyndist_node *node;
} Naming;

static void name_node(void *context) {
  const Naming *naming = context;
  *naming->node =
      names_parse(&naming->oracle->coordinator.feed.names, naming->name, naming->create);
}

/* A stream of labels comes here twice a line, so this reads no clock. */
dyndist_status dyndist_node_lookup(dyndist_oracle *oracle, const char *name, size_t length,
                                   bool create, dyndist_node *node, dyndist_error *error) {
  if (!name || !length || memchr(name, '\0', length) || !node)
    return report_status(STATUS_INVALID, "a name and a place for its node are needed", error);
  const dyndist_status status = require_coordinator(oracle, error);
  if (status) return status;
  attempt(oracle->heap, name_node, &(Naming){oracle, {name, name + length}, create, node},
          &oracle->broken);
  return report_failure(&oracle->broken, error);
}

dyndist_status dyndist_node_named(dyndist_oracle *oracle, const char *name, dyndist_node *node,
                                  dyndist_error *error) {
  return dyndist_node_lookup(oracle, name, name ? strlen(name) : 0, true, node, error);
}

const char *dyndist_node_label(const dyndist_oracle *oracle, dyndist_node node) {
  return oracle ? names_label(&oracle->coordinator.feed.names, node) : NULL;
}

typedef struct {
  dyndist_oracle *oracle;
  const dyndist_op *ops;
  const dyndist_weight *weights;
  size_t count;
  bool more_follows;
  dyndist_receiver receiver;
  void *context;
  dyndist_results results;
  Failure refusal;
} Batch;

static Feed *feed_for(dyndist_oracle *oracle, dyndist_receiver receiver, void *context) {
  Feed *feed = &oracle->coordinator.feed;
  feed->delivery.receiver = receiver;
  feed->delivery.context = context;
  return feed;
}

static void apply_batch(void *context) {
  Batch *batch = context;
  feed_ops(feed_for(batch->oracle, batch->receiver, batch->context), batch->ops, batch->weights,
           batch->count, batch->more_follows, &batch->results, &batch->refusal);
}

dyndist_status dyndist_apply_to(dyndist_oracle *oracle, const dyndist_op *ops,
                                const dyndist_weight *weights, size_t count, bool more_follows,
                                dyndist_receiver receiver, void *context, dyndist_results *results,
                                dyndist_error *error) {
  if (results) *results = (dyndist_results){0};
  if (count && !ops) return report_status(STATUS_INVALID, "the operations are null", error);
  if (!receiver && (more_follows || oracle_holds_answers(oracle)))
    return report_status(STATUS_INVALID, "answers that are held back need a receiver", error);
  Batch batch = {.oracle = oracle,
                 .ops = ops,
                 .weights = weights,
                 .count = count,
                 .more_follows = more_follows,
                 .receiver = receiver,
                 .context = context};
  const dyndist_status status = oracle_run(oracle, apply_batch, &batch, error);
  if (status) return status;
  if (results) *results = batch.results;
  return report_failure(&batch.refusal, error);
}

typedef struct {
  dyndist_oracle *oracle;
  Text text;
  dyndist_receiver receiver;
  void *context;
  dyndist_line_results *results;
  Failure refusal;
} LineBatch;

static void apply_lines(void *context) {
  LineBatch *batch = context;
  feed_lines(feed_for(batch->oracle, batch->receiver, batch->context), batch->text, batch->results,
             &batch->refusal);
}

dyndist_status dyndist_apply_lines(dyndist_oracle *oracle, const char *text, size_t size,
                                   dyndist_receiver receiver, void *context,
                                   dyndist_line_results *results, dyndist_error *error) {
  if (results) *results = (dyndist_line_results){0};
  if (!text || !receiver || !results)
    return report_status(STATUS_INVALID,
                         "a text, a receiver and a place for the results are needed", error);
  LineBatch batch = {oracle,  {text, text + size},  receiver, context,
                     results, {.status = STATUS_OK}};
  const dyndist_status status = oracle_run(oracle, apply_lines, &batch, error);
  if (!status) return report_failure(&batch.refusal, error);
  /* The text may be on its way to other ranks, and the caller may free it now. */
  Link *link = oracle ? &oracle->server.link : NULL;
  if (link && link->ranks > 1 && !link->rank) link->calls->finish_sending(link);
  return status;
}

void dyndist_expect(dyndist_oracle *oracle, uint64_t queries) {
  if (!oracle) return;
  Stage *stage = &oracle->coordinator.stage;
  stage->expected_count = stage->query_count + MIN(queries, UINT64_MAX - stage->query_count);
}

dyndist_status dyndist_apply_weighted(dyndist_oracle *oracle, const dyndist_op *ops,
                                      const dyndist_weight *weights, size_t count,
                                      dyndist_results *results, dyndist_error *error) {
  return dyndist_apply_to(oracle, ops, weights, count, false, NULL, NULL, results, error);
}

dyndist_status dyndist_apply(dyndist_oracle *oracle, const dyndist_op *ops, size_t count,
                             dyndist_results *results, dyndist_error *error) {
  return dyndist_apply_weighted(oracle, ops, NULL, count, results, error);
}

dyndist_status dyndist_delete(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                              dyndist_error *error) {
  return dyndist_apply(oracle, &(dyndist_op){DYNDIST_DELETE, u, v}, 1, NULL, error);
}

dyndist_status dyndist_insert(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                              dyndist_error *error) {
  return dyndist_apply(oracle, &(dyndist_op){DYNDIST_INSERT, u, v}, 1, NULL, error);
}

dyndist_status dyndist_insert_weighted(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                                       dyndist_weight weight, dyndist_error *error) {
  return dyndist_apply_weighted(oracle, &(dyndist_op){DYNDIST_INSERT, u, v}, &weight, 1, NULL,
                                error);
}

dyndist_status dyndist_reweigh(dyndist_oracle *oracle, dyndist_node u, dyndist_node v,
                               dyndist_weight weight, dyndist_error *error) {
  return dyndist_apply_weighted(oracle, &(dyndist_op){DYNDIST_REWEIGH, u, v}, &weight, 1, NULL,
                                error);
}

dyndist_status dyndist_isolate(dyndist_oracle *oracle, dyndist_node node, dyndist_error *error) {
  return dyndist_apply(oracle, &(dyndist_op){DYNDIST_ISOLATE, node, node}, 1, NULL, error);
}

dyndist_status dyndist_restore_node(dyndist_oracle *oracle, dyndist_node node,
                                    dyndist_error *error) {
  return dyndist_apply(oracle, &(dyndist_op){DYNDIST_RESTORE, node, node}, 1, NULL, error);
}

dyndist_status dyndist_close_edges(dyndist_oracle *oracle, dyndist_id id, dyndist_error *error) {
  return dyndist_apply(oracle, &(dyndist_op){DYNDIST_CLOSE, id, id}, 1, NULL, error);
}

dyndist_status dyndist_open_edges(dyndist_oracle *oracle, dyndist_id id, dyndist_weight weight,
                                  dyndist_error *error) {
  return dyndist_apply_weighted(oracle, &(dyndist_op){DYNDIST_OPEN, id, id}, &weight, 1, NULL,
                                error);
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
