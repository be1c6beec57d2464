/* The first use of a window's memory costs as much as filling it. Rank 0 does that ahead of time,
 * while it waits for the first splits and searches. */
#ifndef DYNDIST_STOCKING_H
#define DYNDIST_STOCKING_H

#include "comm/methods/separators/cell_round.h"

/* How far it has come. Zeroed at first. */
typedef struct {
  uint32_t list;
  size_t bytes;
  bool is_done;
} Stocking;

/* As a shard's stock(), for windows of up to this size. */
bool stocking_go_on(Stocking *stocking, CellRounds *rounds, size_t size);

#endif
