/* Turns a stream's weights into the graph's whole units, which get finer as the weights need. */
#ifndef DYNDIST_UNIT_H
#define DYNDIST_UNIT_H

#include "engine/io/notes.h"
#include "engine/io/ops_file.h"

typedef struct {
  Listener listener;
  uint32_t decimals;
  uint32_t wanted; /* more, if the next line needs them */
  uint32_t most;   /* that may be tried */
  bool is_fixed, has_rounded;
} Unit;

/* The weight of an edge that the line closes. */
#define CLOSING_WEIGHT (NO_WEIGHT - 1)

/* A fixed unit rounds the weights. */
Unit unit_open(uint32_t decimals, bool is_fixed, Listener listener);

/* Gives the weight of the line just read, in units; or returns false if the graph must first be
 * asked for `wanted` decimals. */
bool unit_weigh(Unit *unit, const Lines *lines, const Operation *op, Weight *weight);

/* The graph has these now. If they are fewer than were wanted, it has refused. */
void unit_follow(Unit *unit, uint32_t decimals);

#endif
