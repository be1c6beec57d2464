/* Turns a stream's weights into the oracle's whole units, which get finer as the weights need. */
#include "engine/io/weight_text.h"
#include "jobs/program/run/run.h"

#include <inttypes.h>

void unit_open(Run *run) {
  const uint32_t decimals = dyndist_decimals(run->oracle);
  const bool is_fixed = run->options.decimals >= 0 || run->options.reads_as_0_2;
  run->unit = (Unit){decimals, decimals, is_fixed ? decimals : MAX_DECIMALS, is_fixed, false};
}

static void note_rounding(Run *run, Weight units) {
  Unit *unit = &run->unit;
  const Lines *lines = run->ops.lines;
  if (unit->has_rounded) return;
  unit->has_rounded = true;
  note_at((Listener){print_note, &run->quiet}, lines, lines->at.number,
          "the weight is rounded to %s, and later ones likewise, since the graph keeps %" PRIu32
          " decimal place%s; --decimals sets how many",
          decimal_shown(units, unit->decimals).text, unit->decimals,
          unit->decimals == 1 ? "" : "s");
}

bool unit_weigh(Run *run, const Operation *op, Weight *weight) {
  Unit *unit = &run->unit;
  const Lines *lines = run->ops.lines;
  unit->wanted = MIN(decimal_places_to_keep(op->weight, unit->decimals), unit->most);
  while (unit->wanted > unit->decimals &&
         decimal_units(op->weight, unit->wanted) > MAX_TOTAL_WEIGHT)
    unit->wanted--;
  if (unit->wanted > unit->decimals) return false;
  *weight = op->closes ? DYNDIST_CLOSED : decimal_units(op->weight, unit->decimals);
  if (!op->closes && *weight > MAX_TOTAL_WEIGHT)
    lines_fail(lines, "the weight is " PAST_TOTAL_WEIGHT " of %s; write inf for a closed edge",
               decimal_shown(1, unit->decimals).text);
  if (decimal_fits(op->weight, unit->decimals)) return true;
  if (unit->is_fixed)
    note_rounding(run, *weight);
  else if (!decimal_is_near(op->weight, unit->decimals))
    weight_refuse_loss(lines, lines->at.number, unit->decimals);
  return true;
}

void unit_raise(Run *run) {
  Unit *unit = &run->unit;
  if (unit->wanted == unit->decimals) return;
  dyndist_error error;
  const dyndist_status status = dyndist_raise_decimals(run->oracle, unit->wanted, &error);
  if (status == DYNDIST_INVALID)
    unit->most = unit->wanted - 1;
  else
    require_success(status, &error);
  unit->wanted = unit->decimals = dyndist_decimals(run->oracle);
}
