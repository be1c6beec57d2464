#include "comm/executor/saved.h"

#include <endian.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

dyndist_state saved_seal(Words *words) {
  for (size_t i = 0; i < words->count; i++) words->at[i] = htole64(words->at[i]);
  const uint64_t checksum = XXH3_64bits(words->at, words->count * sizeof(uint64_t));
  PUSH(*words, htole64(checksum));
  return (dyndist_state){words->at, words->count * sizeof(uint64_t)};
}

uint64_t saved_word(dyndist_state state, size_t index) {
  uint64_t word;
  memcpy(&word, (const char *)state.bytes + index * sizeof word, sizeof word);
  return le64toh(word);
}

bool saved_is_sealed(dyndist_state state, size_t words) {
  const size_t count = state.size / sizeof(uint64_t);
  return state.bytes && state.size % sizeof(uint64_t) == 0 && count > words &&
         XXH3_64bits(state.bytes, state.size - sizeof(uint64_t)) == saved_word(state, count - 1);
}
