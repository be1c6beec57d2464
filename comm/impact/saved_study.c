#include "comm/impact/saved_study.h"

#include "comm/executor/saved.h"
#include "engine/base/random.h"

enum { WORD_STAMP, WORD_ROOTS_DONE, LEADING_WORDS };

static uint64_t mixed(uint64_t hash, uint64_t first, uint64_t second) {
  return random_word(hash, first, second);
}

static Name name_of(const Study *s, Node node) {
  return node + 1 < s->model.node_count ? names_name(&s->closures.network->names, node) : NO_NAME;
}

static uint64_t hash_targets(const Study *s, Targets targets) {
  uint64_t sum = 0;
  for (size_t i = 0; i < targets.count; i++) {
    uint64_t bits;
    memcpy(&bits, &targets.trips[i], sizeof bits);
    sum += mixed(0, name_of(s, targets.nodes[i]), bits);
  }
  return sum;
}

static uint64_t hash_arc(const Study *s, Arc arc) {
  return mixed(arc.weight, name_of(s, arc.tail), name_of(s, arc.head));
}

/* It goes by names, and sums over sets, so that it does not follow the nodes' numbers. */
static uint64_t stamp_of(const Study *s) {
  const ImpactModel *model = &s->model;
  uint64_t hash = mixed(s->demand.is_reversed, s->places, s->closures.decimals);
  for (size_t arc = 0; arc < model->arcs.count; arc++) hash += hash_arc(s, model->arcs.at[arc]);
  for (size_t closure = 0; closure < model_closure_count(model); closure++) {
    uint64_t sum = 0;
    for (ArcChanges c = model_changes(model, closure); c.at < c.end; c.at++)
      sum += mixed(0, hash_arc(s, model->arcs.at[c.at->arc]), c.at->weight);
    hash = mixed(hash, closure, sum);
  }
  for (size_t root = 0; root < s->demand.roots.count; root++) {
    const bool has_own = !s->demand.shares_targets || !root;
    hash =
        mixed(hash, name_of(s, s->demand.roots.at[root].node),
              has_own ? hash_targets(s, demand_targets(&s->demand, s->demand.roots.at[root])) : 0);
  }
  return hash;
}

static void put_amounts(Words *words, const Amount *amounts, size_t bytes) {
  for (size_t i = 0; i < bytes / sizeof *amounts; i++) {
    PUSH(*words, (uint64_t)amounts[i]);
    PUSH(*words, (uint64_t)(amounts[i] >> 64));
  }
}

dyndist_state study_save(Study *s) {
  if (!s->saved.count) s->stamp = stamp_of(s);
  s->saved.count = 0;
  PUSH(s->saved, s->stamp);
  PUSH(s->saved, s->roots_done);
  put_amounts(&s->saved, (const Amount *)&s->totals, sizeof s->totals);
  put_amounts(&s->saved, (const Amount *)s->harms, s->progress.closure_count * sizeof(Harm));
  return saved_seal(&s->saved);
}

/* Returns the next word's index. */
static size_t take_amounts(dyndist_state state, size_t word, Amount *amounts, size_t bytes) {
  for (size_t i = 0; i < bytes / sizeof *amounts; i++, word += 2)
    amounts[i] = (int64_t)saved_word(state, word + 1) * ((Amount)1 << 64) + saved_word(state, word);
  return word;
}

const char *study_restore(Study *s, dyndist_state state) {
  const size_t harm_bytes = s->progress.closure_count * sizeof(Harm);
  if (!saved_is_sealed(state, LEADING_WORDS)) return "the saved state is damaged";
  if (saved_word(state, WORD_STAMP) != stamp_of(s) ||
      state.size != (LEADING_WORDS + 1) * sizeof(uint64_t) + sizeof s->totals + harm_bytes ||
      saved_word(state, WORD_ROOTS_DONE) > s->order.count)
    return "the state was saved for another graph, other trips or other closures";
  if (s->roots_done || s->progress.is_finished)
    return "only a study that has not advanced can be restored";
  s->roots_done = saved_word(state, WORD_ROOTS_DONE);
  const size_t word = take_amounts(state, LEADING_WORDS, (Amount *)&s->totals, sizeof s->totals);
  take_amounts(state, word, (Amount *)s->harms, harm_bytes);
  return NULL;
}
