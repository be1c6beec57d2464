/* The public calls for many pairs at once. */
#include "comm/api/oracle.h"

#include "comm/matrix/by_one_to_many.h"
#include "comm/matrix/by_queries.h"

_Static_assert(DYNDIST_ANY_DISTANCE == NO_WEIGHT, "a row then takes pairs with no path too");

static dyndist_status check_list(const dyndist_oracle *oracle, const dyndist_node *nodes,
                                 size_t count, dyndist_error *error) {
  if ((count && !nodes) || count >= UINT32_MAX)
    return report_status(STATUS_INVALID, "a list of nodes is null, or too long", error);
  for (size_t i = 0; i < count && !oracle->coordinator.stage.options.lenient; i++) {
    if (dyndist_has_node(oracle, nodes[i])) continue;
    if (error)
      names_describe_unknown(&oracle->coordinator.feed.names, nodes[i], error->message,
                             sizeof error->message);
    return DYNDIST_INVALID;
  }
  return DYNDIST_OK;
}

static void fill_matrix(void *context) {
  Matrix *m = context;
  m->feed->method->advance(m->feed->state);
  m->sources = ends_of(m->feed, m->from, m->from_count, OUTWARD);
  m->targets = ends_of(m->feed, m->to, m->to_count, INWARD);
  RESERVE(m->row, m->to_count + 1);
  EXTEND(m->by_top, m->targets.tops.count + 1, 0xff);
  if (!matrix_by_queries(m)) matrix_by_one_to_many(m);
  ends_release(&m->sources);
  ends_release(&m->targets);
  RELEASE(m->row);
  RELEASE(m->by_top);
}

dyndist_status dyndist_matrix(dyndist_oracle *oracle, const dyndist_node *from, size_t from_count,
                              const dyndist_node *to, size_t to_count, dyndist_weight within,
                              dyndist_row_receiver receiver, void *context, dyndist_error *error) {
  if (!oracle || !receiver)
    return report_status(STATUS_INVALID, "an oracle and a receiver are needed", error);
  if (oracle->coordinator.stage.replaying || oracle_holds_answers(oracle))
    return report_status(STATUS_INVALID, "the oracle is being restored, or holds answers back",
                         error);
  if (oracle->server.link.rank == 0 &&
      (check_list(oracle, from, from_count, error) || check_list(oracle, to, to_count, error)))
    return DYNDIST_INVALID;
  Matrix matrix = {.feed = &oracle->coordinator.feed,
                   .from = from,
                   .to = to,
                   .from_count = from_count,
                   .to_count = to_count,
                   .within = within,
                   .receiver = receiver,
                   .context = context};
  return oracle_run(oracle, fill_matrix, &matrix, error);
}
