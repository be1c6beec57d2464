/* The public operations on an oracle. */
#include "comm/api/handlers.h"

#include "engine/io/real_weights.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

void handle_raise_decimals(dyndist_oracle *oracle, void *arguments) {
  feed_raise_decimals(&oracle->feed, *(const uint32_t *)arguments);
}

dyndist_status dyndist_raise_decimals(dyndist_oracle *oracle, uint32_t decimals,
                                      dyndist_error *error) {
  const dyndist_status status = oracle_check(oracle, error);
  if (status || decimals == feed_decimals(&oracle->feed)) return status;
  if (!oracle->feed.stage.options.weighted || decimals < feed_decimals(&oracle->feed) ||
      decimals > MAX_DECIMALS)
    return report_status(STATUS_INVALID, "the decimals of weights can only rise, up to 18", error);
  if (oracle_holds_answers(oracle))
    return report_status(STATUS_INVALID, "answers are still held back", error);
  if (!feed_allows_decimals(&oracle->feed, decimals))
    return report_status(STATUS_INVALID, TOTAL_WEIGHT_REFUSAL, error);
  return oracle_call(oracle, CALL_RAISE_DECIMALS, handle_raise_decimals, &decimals, sizeof decimals,
                     error);
}

typedef struct {
  const dyndist_oracle *oracle;
  const double *reals;
  size_t count;
  dyndist_weight *weights;
  uint32_t decimals;
} Weighing;

static void weigh(void *context) {
  const Weighing *w = context;
  const bool may_round = w->oracle->feed.stage.options.decimals >= 0;
  for (size_t i = 0; i < w->count; i++) {
    const Weight units =
        isnan(w->reals[i]) ? 0 : real_weight_units(w->reals[i], w->decimals, may_round);
    w->weights[i] = isnan(w->reals[i])   ? DYNDIST_LAST_WEIGHT
                    : units == NO_WEIGHT ? DYNDIST_CLOSED
                                         : units;
  }
}

dyndist_status dyndist_weigh(dyndist_oracle *oracle, const double *reals, size_t count,
                             dyndist_weight *weights, dyndist_error *error) {
  const dyndist_status status = oracle_check(oracle, error);
  if (status) return status;
  if (count && (!reals || !weights))
    return report_status(STATUS_INVALID, "the weights are null", error);
  const Feed *feed = &oracle->feed;
  Weighing weighing = {oracle, reals, count, weights, feed_decimals(feed)};
  if (feed->stage.options.decimals < 0)
    weighing.decimals =
        real_weights_decimals(reals, count, weighing.decimals, feed->network.book.greatest_total);
  Failure refusal;
  return attempt(oracle->heap, weigh, &weighing, &refusal)
             ? dyndist_raise_decimals(oracle, weighing.decimals, error)
             : report_failure(&refusal, error);
}

typedef struct {
  dyndist_oracle *oracle;
  Text name;
  bool create;
  dyndist_node *node;
} Naming;

static void name_node(void *context) {
  const Naming *naming = context;
  *naming->node = names_parse(&naming->oracle->feed.network.names, naming->name, naming->create);
}

/* A stream of labels comes here twice a line, so this reads no clock. */
dyndist_status dyndist_node_lookup(dyndist_oracle *oracle, const char *name, size_t length,
                                   bool create, dyndist_node *node, dyndist_error *error) {
  if (!name || !length || memchr(name, '\0', length) || !node)
    return report_status(STATUS_INVALID, "a name and a place for its node are needed", error);
  const dyndist_status status = oracle_check(oracle, error);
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
  return oracle ? names_label(&oracle->feed.network.names, node) : NULL;
}

void handle_apply(dyndist_oracle *oracle, void *arguments) {
  feed_run(&oracle->feed, arguments, &oracle->outcome);
}

static dyndist_status apply(dyndist_oracle *oracle, FeedOrder *order, dyndist_error *error) {
  if (oracle) order->expected_count = oracle->expected_count;
  return oracle_call(oracle, CALL_APPLY, handle_apply, order, sizeof *order, error);
}

dyndist_status dyndist_apply_to(dyndist_oracle *oracle, const dyndist_op *ops,
                                const dyndist_weight *weights, size_t count, bool more_follows,
                                dyndist_receiver receiver, void *context, dyndist_results *results,
                                dyndist_error *error) {
  if (results) *results = (dyndist_results){0};
  if (count && !ops) return report_status(STATUS_INVALID, "the operations are null", error);
  if (!receiver && (more_follows || oracle_holds_answers(oracle)))
    return report_status(STATUS_INVALID, "answers that are held back need a receiver", error);
  FeedOrder order = {.input = {INPUT_OPS, ops, weights, .count = count},
                     .more_follows = more_follows,
                     .recipient = {receiver, NULL, context}};
  const dyndist_status status = apply(oracle, &order, error);
  if (status) return status;
  const Delivery *kept = &oracle->feed.answering.delivery;
  const FeedOutcome *outcome = &oracle->outcome;
  if (results)
    *results = (dyndist_results){outcome->done,  kept->answers.count, kept->answers.at,
                                 kept->paths.at, outcome->idle_count, outcome->first_idle};
  return report_failure(&outcome->refusal, error);
}

/* The order's text need not end with a whole line. */
static dyndist_status apply_lines(dyndist_oracle *oracle, FeedOrder *order,
                                  dyndist_line_results *results, dyndist_error *error) {
  Text *text = &order->input.text;
  const Text whole = *text = (Text){text->at, text_line_start(*text, text->end)};
  const dyndist_status status = apply(oracle, order, error);
  if (status) return status;
  const FeedOutcome *outcome = &oracle->outcome;
  if (outcome->refusal.status) *text = whole;
  for (size_t line = 0; outcome->refusal.status && line < outcome->done; line++)
    text_next_line(text);
  *results = (dyndist_line_results){(size_t)(text->at - whole.at), outcome->done, outcome->queries,
                                    outcome->idle_count, outcome->first_idle};
  return report_failure(&outcome->refusal, error);
}

dyndist_status dyndist_apply_lines(dyndist_oracle *oracle, const char *text, size_t size,
                                   dyndist_receiver receiver, void *context,
                                   dyndist_line_results *results, dyndist_error *error) {
  if (results) *results = (dyndist_line_results){0};
  if (!text || !receiver || !results)
    return report_status(STATUS_INVALID,
                         "a text, a receiver and a place for the results are needed", error);
  FeedOrder order = {.input = {INPUT_PLAIN_LINES, .text = {text, text + size}},
                     .more_follows = true,
                     .recipient = {receiver, NULL, context}};
  return apply_lines(oracle, &order, results, error);
}

dyndist_status dyndist_apply_text(dyndist_oracle *oracle, const dyndist_text *text,
                                  dyndist_writer writer, void *context,
                                  dyndist_text_results *results, dyndist_error *error) {
  if (results) *results = (dyndist_text_results){0};
  if (!text || !text->bytes || !text->name || !writer || !results)
    return report_status(STATUS_INVALID,
                         "a named text, a writer and a place for the results are needed", error);
  dyndist_status status = oracle_check(oracle, error);
  if (status) return status;
  FeedOrder order = {.input = {INPUT_LINES, .text = {text->bytes, text->bytes + text->size},
                               .name = text->name, .line = text->first_line},
                     .more_follows = text->more_follows,
                     .heeds_flush = text->heeds_flush,
                     .recipient = {NULL, writer, context}};
  status = apply_lines(oracle, &order, &results->done, error);
  if (oracle->broken.status) return status;
  results->other_count = oracle->feed.other_lines.count;
  results->other_lines = oracle->feed.other_lines.at;
  if (status && error && !oracle->outcome.is_of_line) {
    snprintf(error->message, sizeof error->message, "%.500s:%" PRIu64 ": %.500s", text->name,
             text->first_line + results->done.lines, oracle->outcome.refusal.message);
    make_printable(error->message);
  }
  return status;
}

void dyndist_expect(dyndist_oracle *oracle, uint64_t queries) {
  if (!oracle) return;
  const uint64_t count = oracle->feed.stage.query_count;
  oracle->expected_count = count + MIN(queries, UINT64_MAX - count);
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
