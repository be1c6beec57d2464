/* A saved state is a row of 64-bit words, and holds only structs that are made of such words. */
#ifndef DYNDIST_SAVED_H
#define DYNDIST_SAVED_H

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

#define SAVE(words, item) APPEND(*(words), &(item), sizeof(item) / sizeof(uint64_t))
#define RESTORE(saved, item) saved_take(saved, &(item), sizeof(item) / sizeof(uint64_t))

#endif
