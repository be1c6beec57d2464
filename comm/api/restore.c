/* Saving and restoring. A saved state is little-endian words: PLAN_REVISION, then the method's. */
#include "comm/api/oracle.h"

#include "engine/query/plan.h"

#include <endian.h>

static void save(void *context) {
  dyndist_oracle *oracle = context;
  const Feed *feed = &oracle->coordinator.feed;
  Words *words = &oracle->saved;
  words->count = 0;
  PUSH(*words, PLAN_REVISION);
  if (feed->method->save) feed->method->save(feed->state, words);
  for (size_t i = 0; i < words->count; i++) words->at[i] = htole64(words->at[i]);
}

dyndist_status dyndist_save(dyndist_oracle *oracle, dyndist_state *state, dyndist_error *error) {
  if (!state) return report_status(STATUS_INVALID, "the place for the state is null", error);
  *state = (dyndist_state){0};
  if (oracle && oracle->coordinator.stage.replaying)
    return report_status(STATUS_INVALID, "the oracle is being restored", error);
  const dyndist_status status = oracle_run(oracle, save, oracle, error);
  if (!status) *state = (dyndist_state){oracle->saved.at, oracle->saved.count * sizeof(uint64_t)};
  return status;
}

typedef struct {
  dyndist_oracle *oracle;
  dyndist_state state;
  bool is_own; /* this version saved it */
} Restoring;

static void begin_replay(void *context) {
  Restoring *restoring = context;
  const Feed *feed = &restoring->oracle->coordinator.feed;
  Words *words = &restoring->oracle->saved;
  words->count = 0;
  APPEND(*words, restoring->state.bytes, restoring->state.size / sizeof(uint64_t));
  for (size_t i = 0; i < words->count; i++) words->at[i] = le64toh(words->at[i]);
  restoring->is_own = words->count && words->at[0] == PLAN_REVISION;
  feed->stage->replaying = true;
  if (feed->method->begin_replay)
    feed->method->begin_replay(feed->state,
                               (Saved){words->at + 1, restoring->is_own ? words->count - 1 : 0});
}

dyndist_status dyndist_restore_begin(dyndist_oracle *oracle, dyndist_state state,
                                     bool *answers_alike, dyndist_error *error) {
  if (state.size && !state.bytes) return report_status(STATUS_INVALID, "the state is null", error);
  const Coordinator *c = oracle ? &oracle->coordinator : NULL;
  if (c && (c->stage.replaying || c->stage.query_count || c->feed.edge_changes))
    return report_status(STATUS_INVALID, "only a new oracle can be restored", error);
  Restoring restoring = {oracle, state, false};
  const dyndist_status status = oracle_run(oracle, begin_replay, &restoring, error);
  if (answers_alike) *answers_alike = restoring.is_own;
  return status;
}

static void end_replay(void *context) {
  const Feed *feed = &((dyndist_oracle *)context)->coordinator.feed;
  feed->stage->replaying = false;
  if (feed->method->end_replay) feed->method->end_replay(feed->state);
}

dyndist_status dyndist_restore_end(dyndist_oracle *oracle, dyndist_error *error) {
  if (oracle && !oracle->coordinator.stage.replaying)
    return report_status(STATUS_INVALID, "the oracle is not being restored", error);
  return oracle_run(oracle, end_replay, oracle, error);
}
