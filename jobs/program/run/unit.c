#include "jobs/program/run/unit.h"

#include "engine/io/weight_text.h"

#include <inttypes.h>

Unit unit_open(dyndist_oracle *oracle, const dyndist_options *options) {
  const uint32_t decimals = dyndist_decimals(oracle);
  const bool is_fixed = options->decimals >= 0 || options->reads_as_0_2;
  return (Unit){.oracle = oracle,
                .listener = {options->note, options->note_context},
                .decimals = decimals,
                .wanted = decimals,
                .most = is_fixed ? decimals : MAX_DECIMALS,
                .is_fixed = is_fixed};
}

static void note_rounding(Unit *unit, const Lines *lines, Weight units) {
  if (unit->has_rounded) return;
  unit->has_rounded = true;
  note_at(unit->listener, lines, lines->at.number,
          "the weight is rounded to %s, and later ones likewise, since the graph keeps %" PRIu32
          " decimal place%s; --decimals sets how many",
          decimal_shown(units, unit->decimals).text, unit->decimals,
          unit->decimals == 1 ? "" : "s");
}

bool unit_weigh(Unit *unit, const Lines *lines, const Operation *op, Weight *weight) {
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
    note_rounding(unit, lines, *weight);
  else if (!decimal_is_near(op->weight, unit->decimals))
    weight_refuse_loss(lines, lines->at.number, unit->decimals);
  return true;
}

void unit_raise(Unit *unit) {
  if (unit->wanted == unit->decimals) return;
  dyndist_error error;
  const dyndist_status status = dyndist_raise_decimals(unit->oracle, unit->wanted, &error);
  if (status == DYNDIST_INVALID)
    unit->most = unit->wanted - 1;
  else
    require_success(status, &error);
  unit->wanted = unit->decimals = dyndist_decimals(unit->oracle);
}
