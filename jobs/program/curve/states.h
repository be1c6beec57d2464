/* What a checkpoint holds of a curve: the library's state of each series that has begun. A single
 * series has just that; several each have their size before it, in a little-endian word. */
#ifndef DYNDIST_STATES_H
#define DYNDIST_STATES_H

#include "comm/include/dyndist.h"
#include "engine/base/vector.h"

typedef struct {
  bool has_sizes;
  Bytes bytes;
  size_t finished_bytes;
} SeriesStates;

/* In place of the last, unless that was of a finished series. Returns them all. */
dyndist_state states_put(SeriesStates *states, dyndist_state state, bool is_finished);

/* Takes the first off what is left. */
dyndist_state states_take(dyndist_state *left, bool has_sizes);

#endif
