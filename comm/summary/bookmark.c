#include "comm/summary/bookmark.h"

#include "comm/coordinator/saved.h"

#include <endian.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

enum { WORD_REVISION, WORD_STAMP, LEADING_WORDS };

/* One walk over a curve either writes it or reads it, so the two cannot disagree. */
typedef struct {
  Words *written; /* null when reading */
  Saved unread;
} Passage;

static void pass(Passage *passage, void *item, size_t bytes) {
  if (passage->written)
    APPEND(*passage->written, item, bytes / sizeof(uint64_t));
  else if (bytes)
    saved_take(&passage->unread, item, bytes / sizeof(uint64_t));
}

static size_t pass_count(Passage *passage, uint64_t count) {
  pass(passage, &count, sizeof count);
  saved_require(passage->written || count <= passage->unread.count);
  return (size_t)count;
}

#define PASS(passage, item) pass(passage, &(item), sizeof(item))

/* What is read goes into an empty vector, as zeros. */
#define PASS_COUNT(passage, v)                                                                     \
  do {                                                                                             \
    const size_t passed_count = pass_count(passage, (v).count);                                    \
    EXTEND(v, passed_count, 0);                                                                    \
  } while (0)

#define PASS_VECTOR(passage, v)                                                                    \
  do {                                                                                             \
    PASS_COUNT(passage, v);                                                                        \
    pass(passage, (v).at, (v).count * sizeof *(v).at);                                             \
  } while (0)

static void pass_frame(Passage *passage, Frame *frame) {
  PASS(passage, frame->stage);
  PASS(passage, frame->scene);
  PASS(passage, frame->counts);
  PASS_VECTOR(passage, frame->backlog.left);
  PASS(passage, frame->backlog.flood_cost);
  PASS(passage, frame->backlog.layout_cost);
  PASS(passage, frame->tally.sums);
  PASS_VECTOR(passage, frame->tally.bins);
  PASS_COUNT(passage, frame->strata);
  for (size_t i = 0; i < frame->strata.count; i++) {
    Stratum *stratum = &frame->strata.at[i];
    PASS(passage, stratum->size);
    PASS(passage, stratum->wanted);
    PASS(passage, stratum->needed);
    PASS_VECTOR(passage, stratum->draws);
    PASS_VECTOR(passage, stratum->tally.bins);
  }
}

static void pass_curve(Passage *passage, Curve *curve) {
  const size_t row_count = pass_count(passage, curve->rows.count);
  saved_require(row_count <= curve->moment_count);
  for (size_t moment = 0; moment < row_count; moment++) {
    Row read = {0}, *row = passage->written ? &curve->rows.at[moment] : &read;
    PASS(passage, row->findings);
    PASS_VECTOR(passage, row->bins);
    if (!passage->written) curve_add_row(curve, read);
  }
  PASS(passage, curve->first_moment);
  PASS(passage, curve->chapter.tours_done);
  PASS_COUNT(passage, curve->chapter.frames);
  saved_require(curve->chapter.frames.count <= MOST_MOMENTS && curve->first_moment <= row_count);
  for (size_t moment = 0; moment < curve->chapter.frames.count; moment++)
    pass_frame(passage, &curve->chapter.frames.at[moment]);
}

void bookmark_save(Curve *curve, Words *words) {
  words->count = 0;
  PUSH(*words, CURVE_REVISION);
  PUSH(*words, curve->stamp);
  pass_curve(&(Passage){.written = words}, curve);
  for (size_t i = 0; i < words->count; i++) words->at[i] = htole64(words->at[i]);
  const uint64_t checksum = XXH3_64bits(words->at, words->count * sizeof(uint64_t));
  PUSH(*words, htole64(checksum));
}

static uint64_t word_at(dyndist_state state, size_t index) {
  uint64_t word;
  memcpy(&word, (const char *)state.bytes + index * sizeof word, sizeof word);
  return le64toh(word);
}

const char *bookmark_fault(const Curve *curve, dyndist_state state) {
  const size_t count = state.size / sizeof(uint64_t);
  if (!state.bytes || state.size % sizeof(uint64_t) || count <= LEADING_WORDS ||
      XXH3_64bits(state.bytes, state.size - sizeof(uint64_t)) != word_at(state, count - 1))
    return "the saved state is damaged";
  if (word_at(state, WORD_REVISION) != CURVE_REVISION)
    return "the curve was saved by a version that does its work in another way";
  if (word_at(state, WORD_STAMP) != curve->stamp)
    return "the state was saved for another graph, other updates or other options";
  const bool has_begun =
      curve->stage != CURVE_SEALED || curve->rows.count || curve->chapter.frames.count;
  return has_begun ? "only a curve that has not advanced can be restored" : NULL;
}

void bookmark_restore(Curve *curve, dyndist_state state) {
  const size_t count = state.size / sizeof(uint64_t) - LEADING_WORDS - 1;
  uint64_t *words = NEW(uint64_t, count);
  for (size_t i = 0; i < count; i++) words[i] = word_at(state, LEADING_WORDS + i);
  pass_curve(&(Passage){.unread = {words, count}}, curve);
  release(words);
}
