/* Turns a stream's weights into the oracle's whole units, which get finer as the weights need. */
#ifndef DYNDIST_UNIT_H
#define DYNDIST_UNIT_H

#include "engine/io/notes.h"
#include "engine/io/ops_file.h"
#include "jobs/program/library_call.h"

typedef struct {
  dyndist_oracle *oracle;
  Listener listener;
  uint32_t decimals;
  uint32_t wanted; /* more, if the next line needs them */
  uint32_t most;   /* that may be tried */
  bool is_fixed, has_rounded;
} Unit;

Unit unit_open(dyndist_oracle *oracle, const dyndist_options *options);

/* Gives the weight of the line just read, in units; or returns false if unit_raise() must come
 * first. */
bool unit_weigh(Unit *unit, const Lines *lines, const Operation *op, Weight *weight);

/* If a line has asked for that. No answer may be owed then. */
void unit_raise(Unit *unit);

#endif
