#include "comm/api/oracle.h"

dyndist_status oracle_check(const dyndist_oracle *oracle, dyndist_error *error) {
  if (!oracle) return report_status(STATUS_INVALID, "the oracle is null", error);
  if (!link_is_coordinator(&oracle->feed.stage.executor.link))
    return report_status(STATUS_INVALID, "only rank 0 operates on an oracle", error);
  return report_failure(&oracle->broken, error);
}

dyndist_status oracle_run(dyndist_oracle *oracle, Action action, void *context,
                          dyndist_error *error) {
  const dyndist_status status = oracle_check(oracle, error);
  if (status) return status;
  Link *link = oracle_link(oracle);
  stopwatch_switch(&link->watch, ACTIVITY_PLAN);
  if (!attempt(oracle->heap, action, context, &oracle->broken))
    link_share_failure(link, &oracle->broken);
  stopwatch_switch(&link->watch, ACTIVITY_CALLER);
  return report_failure(&oracle->broken, error);
}

typedef struct {
  dyndist_oracle *oracle;
  CallKind kind;
  CallHandler handler;
  void *arguments;
  size_t size;
} Calling;

static void announce_and_handle(void *context) {
  const Calling *c = context;
  executor_announce(&c->oracle->feed.stage.executor, c->kind, c->arguments, c->size);
  c->handler(c->oracle, c->arguments);
}

dyndist_status oracle_call(dyndist_oracle *oracle, CallKind kind, CallHandler handler,
                           void *arguments, size_t size, dyndist_error *error) {
  return oracle_run(oracle, announce_and_handle, &(Calling){oracle, kind, handler, arguments, size},
                    error);
}
