/* The public calls for many pairs at once. */
#include "comm/api/handlers.h"

#include "comm/matrix/by_blocks.h"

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

typedef struct {
  const dyndist_node *lists[DIRECTIONS];
  size_t counts[DIRECTIONS];
  Weight within;
  size_t nearest;
  dyndist_row_receiver receiver;
  void *context;
} MatrixOrder;

static Nodes shared_list(dyndist_oracle *oracle, const MatrixOrder *order, Direction side) {
  const Network *network = &oracle->feed.network;
  Nodes list = {0};
  for (size_t i = 0; link_is_coordinator(oracle_link(oracle)) && i < order->counts[side]; i++) {
    const Node node = names_find(&network->names, order->lists[side][i]);
    PUSH(list, side == INWARD ? network_arrival(network, node) : node);
  }
  BROADCAST_VECTOR(oracle_link(oracle), list);
  return list;
}

void handle_matrix(dyndist_oracle *oracle, void *arguments) {
  const MatrixOrder *order = arguments;
  Feed *feed = &oracle->feed;
  updates_refresh(&feed->network.updates);
  feed->answering.method->advance(feed->answering.state);
  Matrix m = {&feed->answering,
              {.core = &feed->stage.executor.shard.core,
               .within = order->within,
               .nearest = order->nearest},
              order->receiver,
              .context = order->context,
              .is_cancelled = &oracle->cancels_rows};
  oracle->cancels_rows = false;
  for (Direction side = 0; side < DIRECTIONS; side++)
    m.lists.nodes[side] = shared_list(oracle, order, side);
  matrix_begin(&m);
  const SearchChoice searches = matrix_choose_search(&m);
  if (!matrix_by_blocks(&m, searches)) matrix_by_search(&m, searches.kind);
  matrix_end(&m);
}

static dyndist_status run_matrix(dyndist_oracle *oracle, MatrixOrder order, dyndist_error *error) {
  if (!oracle || !order.receiver)
    return report_status(STATUS_INVALID, "an oracle and a receiver are needed", error);
  if (oracle->feed.stage.replaying || oracle_holds_answers(oracle))
    return report_status(STATUS_INVALID, "the oracle is being restored, or holds answers back",
                         error);
  for (Direction side = 0; link_is_coordinator(oracle_link(oracle)) && side < DIRECTIONS; side++)
    if (check_list(oracle, order.lists[side], order.counts[side], error)) return DYNDIST_INVALID;
  return oracle_call(oracle, CALL_MATRIX, handle_matrix, &order, sizeof order, error);
}

dyndist_status dyndist_matrix(dyndist_oracle *oracle, const dyndist_node *from, size_t from_count,
                              const dyndist_node *to, size_t to_count, dyndist_weight within,
                              dyndist_row_receiver receiver, void *context, dyndist_error *error) {
  return run_matrix(oracle,
                    (MatrixOrder){{from, to}, {from_count, to_count}, within, 0, receiver, context},
                    error);
}

dyndist_status dyndist_nearest(dyndist_oracle *oracle, const dyndist_node *from, size_t from_count,
                               const dyndist_node *to, size_t to_count, size_t k,
                               dyndist_weight within, dyndist_row_receiver receiver, void *context,
                               dyndist_error *error) {
  if (!k) return report_status(STATUS_INVALID, "k must be at least 1", error);
  const size_t nearest = MIN(k, MAX(to_count, 1));
  return run_matrix(
      oracle, (MatrixOrder){{from, to}, {from_count, to_count}, within, nearest, receiver, context},
      error);
}

void dyndist_cancel_rows(dyndist_oracle *oracle) {
  if (oracle) oracle->cancels_rows = true;
}
