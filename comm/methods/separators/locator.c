#include "comm/methods/separators/locator.h"

enum { PORTION = 4096 };

/* The gazetteer takes a pass over all nodes, so it waits until it has failed on probes enough. */
void locator_follow_cells(Locator *locator) {
  enum { NODES_PER_PROBE = 16 };
  if (!locator->compiling_due)
    locator->compiling_due = 1 + locator->editor->dissection->places.count / NODES_PER_PROBE;
}

void locator_forget_cells(Locator *locator) {
  gazetteer_forget(&locator->gazetteer);
  locator_follow_cells(locator);
}

/* Not while some probes must find a node nowhere that has arrived since. */
static void consider_compiling(Locator *locator, size_t unknown) {
  if (!locator->compiling_due || locator->editor->arrivals.count) return;
  locator->compiling_due -= MIN(locator->compiling_due, unknown);
  if (!locator->compiling_due) gazetteer_compile(&locator->gazetteer, locator->editor->dissection);
}

/* For probes that the gazetteer does not know. Each loop's loads miss the cache together. */
static void place_by_nodes(Locator *locator, CellProbe *probes, const uint32_t *positions,
                           size_t count) {
  const Dissection *dissection = locator->editor->dissection;
  const Place *places = dissection->places.at;
  CellId cells[PORTION];
  for (size_t i = 0; i < count; i++) {
    CellProbe *probe = &probes[positions[i]];
    if (probe->x != probe->y) probe->place = place_common(places[probe->x], places[probe->y]);
  }
  for (size_t i = 0; i < count; i++) {
    cells[i] = dissection_cell(dissection, probes[positions[i]].place);
    __builtin_prefetch(&dissection->cells.at[cells[i]].halves);
    __builtin_prefetch(&locator->parted.counts.at[cells[i]]);
  }
  for (size_t i = 0; i < count; i++) {
    const Place place = probes[positions[i]].place;
    if (place == NOWHERE || !dissection_is_split(dissection, cells[i])) {
      PUSH(locator->unparted, positions[i]);
    } else {
      locator->districts.at[positions[i]] = district_of(place, DEEPEST_DISTRICT);
      cell_counts_add(&locator->parted, cells[i], 1);
    }
  }
}

/* Adds to `known`, by district, and returns how many it has left in `unknown`. */
static size_t place_by_gazetteer(const Locator *locator, CellProbe *probes, Span span,
                                 uint32_t *known, uint32_t *unknown) {
  const Gazetteer *gazetteer = &locator->gazetteer;
  const DistrictId *blocks = gazetteer->blocks.at;
  DistrictId *districts = locator->districts.at;
  size_t count = 0;
  for (size_t i = span.first; i < span.end; i++) {
    const DistrictId district = gazetteer_district(gazetteer, blocks, probes[i].x, probes[i].y);
    districts[i] = district;
    probes[i].place = gazetteer->places[district];
    known[district]++;
    unknown[count] = (uint32_t)i;
    count += district == NO_DISTRICT;
  }
  return count;
}

/* By the places that nodes have now. */
static void place_all(Locator *locator, CellProbe *probes, Span span, uint32_t *known) {
  const Place *places = locator->editor->dissection->places.at;
  uint32_t unknown[PORTION];
  for (size_t first = span.first; first < span.end; first += PORTION) {
    const size_t count = place_by_gazetteer(
        locator, probes, (Span){first, MIN(first + PORTION, span.end)}, known, unknown);
    for (size_t i = 0; i < count; i++) {
      __builtin_prefetch(&places[probes[unknown[i]].x]);
      __builtin_prefetch(&places[probes[unknown[i]].y]);
    }
    place_by_nodes(locator, probes, unknown, count);
    consider_compiling(locator, count);
  }
}

static void place_in_time(Locator *locator, Time start, CellProbe *probes, size_t count,
                          uint32_t *known) {
  Place *places = locator->editor->dissection->places.at;
  const Arrival *arrivals = locator->editor->arrivals.at;
  const size_t arrival_count = locator->editor->arrivals.count;
  size_t first = 0;
  for (size_t i = 0; i < arrival_count; i++) places[arrivals[i].node] = NOWHERE;
  for (size_t i = 0, end = 0; i < arrival_count; i++, first = end) {
    while (end < count && start + probes[end].time < arrivals[i].time) end++;
    place_all(locator, probes, (Span){first, end}, known);
    places[arrivals[i].node] = arrivals[i].place;
  }
  place_all(locator, probes, (Span){first, count}, known);
}

void locator_place(Locator *locator, Time start, CellProbe *probes, size_t count) {
  const Dissection *dissection = locator->editor->dissection;
  cell_counts_clear(&locator->parted);
  locator->unparted.count = 0;
  if (!count) return;
  cell_counts_fit(&locator->parted, dissection);
  gazetteer_fit(&locator->gazetteer, dissection);
  RESIZE(locator->districts, count);
  uint32_t known[DISTRICTS] = {0};
  place_in_time(locator, start, probes, count, known);
  for (uint32_t district = TOP_DISTRICT; district < DISTRICTS; district++)
    if (known[district])
      cell_counts_add(&locator->parted, dissection_cell(dissection, district_place(district)),
                      known[district]);
}
