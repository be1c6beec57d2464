/* The public calls for many pairs at once. */
#include "comm/api/handlers.h"

#include "comm/matrix/by_one_to_many.h"
#include "comm/matrix/by_queries.h"

_Static_assert(DYNDIST_ANY_DISTANCE == NO_WEIGHT, "a row then takes pairs with no path too");

static dyndist_status check_list(const dyndist_oracle *oracle, const dyndist_node *nodes,
                                 size_t count, dyndist_error *error) {
  if ((count && !nodes) || count >= UINT32_MAX)
    return report_status(STATUS_INVALID, "a list of nodes is null, or too long", error);
  for (size_t i = 0; i < count && !oracle->feed.stage.options.lenient; i++) {
    if (dyndist_has_node(oracle, nodes[i])) continue;
    if (error)
      names_describe_unknown(&oracle->feed.network.names, nodes[i], error->message,
                             sizeof error->message);
    return DYNDIST_INVALID;
  }
  return DYNDIST_OK;
}

static Ends shared_ends(dyndist_oracle *oracle, const dyndist_node *nodes, size_t count,
                        Direction direction) {
  Words list = {0};
  if (link_is_coordinator(oracle_link(oracle))) APPEND(list, nodes, count);
  BROADCAST_VECTOR(oracle_link(oracle), list);
  const Ends ends = ends_of(&oracle->feed.network, list.at, count, direction);
  RELEASE(list);
  return ends;
}

void handle_matrix(dyndist_oracle *oracle, void *arguments) {
  const MatrixOrder *order = arguments;
  const Answering *answering = &oracle->feed.answering;
  answering->method->advance(answering->state);
  Matrix m = {.feed = &oracle->feed, .order = *order};
  m.sources = shared_ends(oracle, order->from, order->from_count, OUTWARD);
  m.targets = shared_ends(oracle, order->to, order->to_count, INWARD);
  RESERVE(m.row, order->to_count + 1);
  EXTEND(m.by_top, m.targets.tops.count + 1, 0xff);
  if (!matrix_by_queries(&m)) matrix_by_one_to_many(&m);
  ends_release(&m.sources);
  ends_release(&m.targets);
  RELEASE(m.row);
  RELEASE(m.by_top);
}

dyndist_status dyndist_matrix(dyndist_oracle *oracle, const dyndist_node *from, size_t from_count,
                              const dyndist_node *to, size_t to_count, dyndist_weight within,
                              dyndist_row_receiver receiver, void *context, dyndist_error *error) {
  if (!oracle || !receiver)
    return report_status(STATUS_INVALID, "an oracle and a receiver are needed", error);
  if (oracle->feed.stage.replaying || oracle_holds_answers(oracle))
    return report_status(STATUS_INVALID, "the oracle is being restored, or holds answers back",
                         error);
  if (link_is_coordinator(oracle_link(oracle)) &&
      (check_list(oracle, from, from_count, error) || check_list(oracle, to, to_count, error)))
    return DYNDIST_INVALID;
  MatrixOrder order = {from, to, from_count, to_count, within, receiver, context};
  return oracle_call(oracle, CALL_MATRIX, handle_matrix, &order, sizeof order, error);
}
