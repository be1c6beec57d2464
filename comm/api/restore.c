/* Saving and restoring. A saved state is little-endian words: PLAN_REVISION, a Stamp, the count of
 * unproven answers, the method's own, and a checksum. */
#include "comm/api/handlers.h"

#include "engine/query/workload.h"

#include <endian.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

/* What the oracle that takes a state over must have in common with the one that saved it. */
typedef struct {
  uint64_t algorithm, eager, epsilon, measure;
  uint64_t queries, edge_changes, node_count, edge_count, total_weight;
} Stamp;

enum { STAMP_WORDS = sizeof(Stamp) / sizeof(uint64_t) };

static Stamp stamp_of(const dyndist_oracle *oracle) {
  const Stage *stage = &oracle->feed.stage;
  return (Stamp){stage_is_exact(stage) ? DYNDIST_EXACT : stage->options.algorithm,
                 stage->options.eager,
                 stage->stretch.billionths,
                 pair_key(2 * (uint32_t)dyndist_zone_count(oracle) + stage->options.weighted,
                          stage->options.directed),
                 stage->query_count,
                 oracle->feed.network.edge_changes,
                 dyndist_node_count(oracle),
                 dyndist_edge_count(oracle),
                 oracle->feed.network.book.total};
}

static void save(void *context) {
  dyndist_oracle *oracle = context;
  const Answering *answering = &oracle->feed.answering;
  const Stamp stamp = stamp_of(oracle);
  Words *words = &oracle->saved;
  words->count = 0;
  PUSH(*words, PLAN_REVISION);
  SAVE(words, stamp);
  SAVE(words, answering->delivery.unproven);
  if (answering->method->save) answering->method->save(answering->state, words);
  for (size_t i = 0; i < words->count; i++) words->at[i] = htole64(words->at[i]);
  const uint64_t checksum = XXH3_64bits(words->at, words->count * sizeof(uint64_t));
  PUSH(*words, htole64(checksum));
}

dyndist_status dyndist_save(dyndist_oracle *oracle, dyndist_state *state, dyndist_error *error) {
  if (!state) return report_status(STATUS_INVALID, "the place for the state is null", error);
  *state = (dyndist_state){0};
  if (oracle && oracle->feed.stage.replaying)
    return report_status(STATUS_INVALID, "the oracle is being restored", error);
  if (oracle_holds_answers(oracle))
    return report_status(STATUS_INVALID, "answers are still held back", error);
  const dyndist_status status = oracle_run(oracle, save, oracle, error);
  if (oracle && !status)
    *state = (dyndist_state){oracle->saved.at, oracle->saved.count * sizeof(uint64_t)};
  return status;
}

static uint64_t word_of(dyndist_state state, size_t index) {
  uint64_t word;
  memcpy(&word, (const char *)state.bytes + index * sizeof word, sizeof word);
  return le64toh(word);
}

static bool is_own(dyndist_state state) {
  return state.size >= sizeof(uint64_t) && word_of(state, 0) == PLAN_REVISION;
}

/* Of another version's answers: how many are not known to be exact, at most. */
static uint64_t unproven_in(const Stage *stage, dyndist_state state) {
  enum { REVISION_OF_0_2 = 8 };
  if (state.size > (1 + STAMP_WORDS + 1) * sizeof(uint64_t) && word_of(state, 0) == REVISION_OF_0_2)
    return word_of(state, 1 + STAMP_WORDS);
  return stage->options.algorithm == DYNDIST_EXACT ? 0 : UINT64_MAX;
}

static const char *fault_of(const dyndist_oracle *oracle, dyndist_state state) {
  const Stamp own = stamp_of(oracle);
  if (state.size && !state.bytes) return "the state is null";
  if (oracle->feed.stage.replaying || own.queries || own.edge_changes)
    return "only a new oracle can be restored";
  if (!is_own(state)) return NULL;
  const size_t count = state.size / sizeof(uint64_t);
  if (state.size % sizeof(uint64_t) || count < STAMP_WORDS + 2 ||
      XXH3_64bits(state.bytes, state.size - sizeof(uint64_t)) != word_of(state, count - 1))
    return "the saved state is damaged";
  const bool agrees = word_of(state, 1) == own.algorithm && word_of(state, 2) == own.eager &&
                      word_of(state, 3) == own.epsilon && word_of(state, 4) == own.measure;
  return agrees ? NULL
                : "the state was saved with another algorithm or epsilon, or other weights, "
                  "directions or zones";
}

static void take_state(dyndist_oracle *oracle, dyndist_state state) {
  const size_t count = is_own(state) ? state.size / sizeof(uint64_t) - 2 : 0;
  RESIZE(oracle->saved, count);
  for (size_t i = 0; i < count; i++) oracle->saved.at[i] = word_of(state, i + 1);
  oracle->feed.answering.delivery.unproven = unproven_in(&oracle->feed.stage, state);
}

void handle_begin_replay(dyndist_oracle *oracle, void *arguments) {
  Answering *answering = &oracle->feed.answering;
  Link *link = oracle_link(oracle);
  if (link_is_coordinator(link)) take_state(oracle, *(const dyndist_state *)arguments);
  BROADCAST_VECTOR(link, oracle->saved);
  oracle->unread = (Saved){oracle->saved.at, oracle->saved.count};
  if (oracle->saved.count) {
    Stamp stamp;
    RESTORE(&oracle->unread, stamp);
    RESTORE(&oracle->unread, answering->delivery.unproven);
  }
  oracle->feed.stage.replaying = true;
  if (answering->method->begin_replay)
    answering->method->begin_replay(answering->state, &oracle->unread);
}

dyndist_status dyndist_restore_begin(dyndist_oracle *oracle, dyndist_state state,
                                     bool *answers_alike, dyndist_error *error) {
  const char *fault = oracle ? fault_of(oracle, state) : NULL;
  if (fault) return report_status(STATUS_INVALID, fault, error);
  if (answers_alike) *answers_alike = oracle && is_own(state);
  return oracle_call(oracle, CALL_BEGIN_REPLAY, handle_begin_replay, &state, sizeof state, error);
}

void handle_end_replay(dyndist_oracle *oracle, void *arguments) {
  (void)arguments;
  Answering *answering = &oracle->feed.answering;
  answering->delivery.unproven = MIN(answering->delivery.unproven, oracle->feed.stage.query_count);
  oracle->feed.stage.replaying = false;
  if (answering->method->end_replay)
    answering->method->end_replay(answering->state, &oracle->unread);
}

dyndist_status dyndist_restore_end(dyndist_oracle *oracle, dyndist_error *error) {
  if (oracle && !oracle->feed.stage.replaying)
    return report_status(STATUS_INVALID, "the oracle is not being restored", error);
  if (oracle && oracle->saved.count) {
    const Stamp now = stamp_of(oracle);
    if (memcmp(&now, oracle->saved.at, sizeof now) != 0)
      return report_status(
          STATUS_INVALID, "the state was saved on another graph, or after other operations", error);
  }
  return oracle_call(oracle, CALL_END_REPLAY, handle_end_replay, NULL, 0, error);
}
