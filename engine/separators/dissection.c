#include "engine/separators/dissection.h"

Dissection *dissection_create(void) {
  Dissection *dissection = NEW(Dissection, 1);
  PUSH(dissection->cells, (Cell){.place = TOP_PLACE});
  return dissection;
}

void dissection_grow(Dissection *dissection, Node node_count) {
  EXTEND(dissection->places, node_count, 0);
}

CellId dissection_descend(const Dissection *dissection, Place place) {
  const Cell *cells = dissection->cells.at;
  CellId cell = TOP_CELL;
  while (cells[cell].place != place && cells[cell].halves != TOP_CELL)
    cell = cells[cell].halves + (place > cells[cell].place);
  return cell;
}

static void split(Dissection *dissection, CellId cell) {
  Indices *spare = &dissection->spare_halves;
  const CellId halves = spare->count ? spare->at[--spare->count] : (CellId)dissection->cells.count;
  EXTEND(dissection->cells, (size_t)halves + 2, 0);
  dissection->cells.at[cell].halves = halves;
  for (uint32_t side = 0; side < 2; side++) {
    const Place place = place_child(dissection->cells.at[cell].place, side);
    dissection->cells.at[halves + side] =
        (Cell){.place = place, .parent = cell, .first_node = NO_NODE};
    if (!(place << SHORTCUT_BITS))
      dissection->shortcuts[place >> (32 - SHORTCUT_BITS)] = halves + side;
  }
}

static void add_center(Dissection *dissection, Cell *cell, Node node, uint32_t bundle) {
  EXTEND(cell->bundles, (size_t)bundle + 1, 0xff);
  Roots *roots = &cell->bundles.at[bundle];
  roots->at[roots_count(roots)] = node;
  cell->center_count++;
  if (place_depth(cell->place) < table_get(&dissection->center_depths, node))
    table_put(&dissection->center_depths, node, place_depth(cell->place));
}

static void include_nodes(Cell *cell, Node first, Node end) {
  cell->first_node = MIN(cell->first_node, first);
  cell->end_node = MAX(cell->end_node, end);
}

/* A center of an outer cell too keeps that depth. */
static void forget_split(Dissection *dissection, Cell *cell) {
  if (cell->halves == TOP_CELL) return;
  for (size_t bundle = 0; bundle < cell->bundles.count; bundle++)
    for (uint32_t lane = 0; lane < roots_count(&cell->bundles.at[bundle]); lane++) {
      const Node center = cell->bundles.at[bundle].at[lane];
      if (table_get(&dissection->center_depths, center) == place_depth(cell->place))
        table_remove(&dissection->center_depths, center);
    }
  for (uint32_t side = 0; side < 2; side++) {
    Cell *half = &dissection->cells.at[cell->halves + side];
    forget_split(dissection, half);
    include_nodes(cell, half->first_node, half->end_node);
  }
  PUSH(dissection->spare_halves, cell->halves);
  RELEASE(cell->bundles);
  cell->halves = TOP_CELL;
  cell->center_count = 0;
}

static void merge(Dissection *dissection, Cell *cell) {
  forget_split(dissection, cell);
  const Place merged = cell->place == TOP_PLACE ? NOWHERE : cell->place;
  for (Node node = cell->first_node; node < cell->end_node; node++)
    if (place_holds(cell->place, dissection->places.at[node])) dissection->places.at[node] = merged;
}

void dissection_apply(Dissection *dissection, Edit edit) {
  sites_forget(&dissection->sites);
  const CellId cell = dissection_cell(dissection, edit.place);
  if (edit.kind == EDIT_PLACE) {
    Place *places = dissection->places.at + edit.node;
#pragma omp simd
    for (size_t i = 0; i < edit.count; i++) places[i] = edit.place;
    include_nodes(&dissection->cells.at[cell], edit.node, edit.node + edit.count);
    return;
  }
  if (edit.kind == EDIT_SPLIT)
    split(dissection, cell);
  else if (edit.kind == EDIT_CENTER)
    add_center(dissection, &dissection->cells.at[cell], edit.node, edit.count);
  else
    merge(dissection, &dissection->cells.at[cell]);
}

Place dissection_crossed_by(const Dissection *dissection, Node u, Node v) {
  const Place common = place_common(dissection->places.at[u], dissection->places.at[v]);
  if (!dissection_is_split(dissection, dissection_cell(dissection, common))) return NOWHERE;
  const bool is_guarded = table_get(&dissection->center_depths, u) <= place_depth(common) ||
                          table_get(&dissection->center_depths, v) <= place_depth(common);
  return is_guarded ? NOWHERE : common;
}
