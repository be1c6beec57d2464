#include "jobs/program/curve/states.h"

#include <endian.h>

dyndist_state states_put(SeriesStates *states, dyndist_state state, bool is_finished) {
  const uint64_t size = htole64(state.size);
  states->bytes.count = states->finished_bytes;
  if (states->has_sizes) APPEND(states->bytes, &size, sizeof size);
  APPEND(states->bytes, state.bytes, state.size);
  if (is_finished) states->finished_bytes = states->bytes.count;
  return (dyndist_state){states->bytes.at, states->bytes.count};
}

dyndist_state states_take(dyndist_state *left, bool has_sizes) {
  uint64_t size = UINT64_MAX;
  const size_t head = has_sizes ? MIN(sizeof size, left->size) : 0;
  if (head) memcpy(&size, left->bytes, head);
  const dyndist_state state = {(const char *)left->bytes + head,
                               MIN(le64toh(size), left->size - head)};
  *left = (dyndist_state){(const char *)state.bytes + state.size, left->size - head - state.size};
  return state;
}
