#include "engine/io/unit.h"

#include "engine/io/weight_text.h"

#include <inttypes.h>

Unit unit_open(uint32_t decimals, bool is_fixed, Listener listener) {
  return (Unit){.listener = listener,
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
  *weight = op->closes ? CLOSING_WEIGHT : decimal_units(op->weight, unit->decimals);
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

void unit_follow(Unit *unit, uint32_t decimals) {
  if (decimals < unit->wanted) unit->most = unit->wanted - 1;
  unit->most = MAX(unit->most, decimals);
  unit->wanted = unit->decimals = decimals;
}
