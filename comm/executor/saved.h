/* A saved state is a row of 64-bit words, and holds only structs that are made of such words. */
#ifndef DYNDIST_SAVED_H
#define DYNDIST_SAVED_H

#include "comm/include/dyndist.h"
#include "engine/base/vector.h"

/* What is left to read. */
typedef struct {
  const uint64_t *at;
  size_t count;
} Saved;

static inline void saved_require(bool is_sound) {
  if (!is_sound) fail(STATUS_INVALID, "the saved state is damaged");
}

static inline void saved_take(Saved *saved, void *item, size_t words) {
  saved_require(words <= saved->count);
  memcpy(item, saved->at, words * sizeof(uint64_t));
  saved->at += words;
  saved->count -= words;
}

/* Makes the words little-endian, and appends their checksum. */
dyndist_state saved_seal(Words *words);

/* Whether it is such a state, with at least so many words before the checksum. */
bool saved_is_sealed(dyndist_state state, size_t words);

uint64_t saved_word(dyndist_state state, size_t index);

#define SAVE(words, item) APPEND(*(words), &(item), sizeof(item) / sizeof(uint64_t))
#define RESTORE(saved, item) saved_take(saved, &(item), sizeof(item) / sizeof(uint64_t))

#endif
