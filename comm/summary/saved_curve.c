#include "comm/summary/saved_curve.h"

#include "comm/executor/saved.h"

enum { WORD_REVISION, WORD_STAMP, LEADING_WORDS };

/* One walk over a curve either writes it or reads it, so the two cannot disagree. */
typedef struct {
  Words *written; /* null when reading */
  Saved unread;
} Transfer;

static void pass(Transfer *transfer, void *item, size_t bytes) {
  if (transfer->written)
    APPEND(*transfer->written, item, bytes / sizeof(uint64_t));
  else if (bytes)
    saved_take(&transfer->unread, item, bytes / sizeof(uint64_t));
}

static size_t pass_count(Transfer *transfer, uint64_t count) {
  pass(transfer, &count, sizeof count);
  saved_require(transfer->written || count <= transfer->unread.count);
  return (size_t)count;
}

#define PASS(transfer, item) pass(transfer, &(item), sizeof(item))

/* What is read goes into an empty vector, as zeros. */
#define PASS_COUNT(transfer, v)                                                                    \
  do {                                                                                             \
    const size_t passed_count = pass_count(transfer, (v).count);                                   \
    EXTEND(v, passed_count, 0);                                                                    \
  } while (0)

#define PASS_VECTOR(transfer, v)                                                                   \
  do {                                                                                             \
    PASS_COUNT(transfer, v);                                                                       \
    pass(transfer, (v).at, (v).count * sizeof *(v).at);                                            \
  } while (0)

static void pass_snapshot(Transfer *transfer, Snapshot *snapshot) {
  PASS(transfer, snapshot->stage);
  PASS(transfer, snapshot->totals);
  PASS(transfer, snapshot->counts);
  PASS_VECTOR(transfer, snapshot->backlog.left);
  PASS(transfer, snapshot->backlog.ms_bfs_cost);
  PASS(transfer, snapshot->backlog.layout_cost);
  PASS(transfer, snapshot->tally.sums);
  PASS_VECTOR(transfer, snapshot->tally.bins);
  PASS_COUNT(transfer, snapshot->strata);
  for (size_t i = 0; i < snapshot->strata.count; i++) {
    Stratum *stratum = &snapshot->strata.at[i];
    PASS(transfer, stratum->size);
    PASS(transfer, stratum->wanted);
    PASS(transfer, stratum->needed);
    PASS_VECTOR(transfer, stratum->draws);
    PASS_VECTOR(transfer, stratum->tally.bins);
  }
}

/* Any other attack is quickly made again. */
static void pass_attack(Transfer *transfer, Curve *curve) {
  Attacking *attacking = &curve->attacking;
  if (!attack_is_by_betweenness(curve->options.attack)) return;
  PASS_VECTOR(transfer, attacking->removed);
  PASS_VECTOR(transfer, attacking->scores);
  PASS(transfer, attacking->sources_done);
  saved_require(attacking->removed.count <= curve->update_count);
}

static void pass_curve(Transfer *transfer, Curve *curve) {
  const size_t row_count = pass_count(transfer, curve->rows.count);
  saved_require(row_count <= curve->moment_count);
  for (size_t moment = 0; moment < row_count; moment++) {
    Row read = {0}, *row = transfer->written ? &curve->rows.at[moment] : &read;
    PASS(transfer, row->findings);
    PASS_VECTOR(transfer, row->bins);
    if (!transfer->written) curve_add_row(curve, read);
  }
  PASS(transfer, curve->first_moment);
  PASS(transfer, curve->group.sources_done);
  PASS_COUNT(transfer, curve->group.snapshots);
  saved_require(curve->group.snapshots.count <= MOST_MOMENTS && curve->first_moment <= row_count);
  for (size_t moment = 0; moment < curve->group.snapshots.count; moment++)
    pass_snapshot(transfer, &curve->group.snapshots.at[moment]);
  pass_attack(transfer, curve);
}

dyndist_state curve_save(Curve *curve, Words *words) {
  words->count = 0;
  PUSH(*words, CURVE_REVISION);
  PUSH(*words, curve->stamp);
  pass_curve(&(Transfer){.written = words}, curve);
  return saved_seal(words);
}

const char *curve_state_fault(const Curve *curve, dyndist_state state) {
  if (!saved_is_sealed(state, LEADING_WORDS)) return "the saved state is damaged";
  if (saved_word(state, WORD_REVISION) != CURVE_REVISION)
    return "the curve was saved by a version that does its work in another way";
  if (saved_word(state, WORD_STAMP) != curve->stamp)
    return "the state was saved for another graph, other updates or other options";
  const bool has_begun = curve->stage != CURVE_SEALED || curve->rows.count ||
                         curve->group.snapshots.count || curve->attacking.removed.count ||
                         curve->attacking.sources_done;
  return has_begun ? "only a curve that has not advanced can be restored" : NULL;
}

void curve_restore(Curve *curve, dyndist_state state) {
  const size_t count = state.size / sizeof(uint64_t) - LEADING_WORDS - 1;
  uint64_t *words = NEW(uint64_t, count);
  for (size_t i = 0; i < count; i++) words[i] = saved_word(state, LEADING_WORDS + i);
  pass_curve(&(Transfer){.unread = {words, count}}, curve);
  release(words);
}
