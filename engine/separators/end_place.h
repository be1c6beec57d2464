/* The cells that the exits of a query's ends are in. */
#ifndef DYNDIST_END_PLACE_H
#define DYNDIST_END_PLACE_H

#include "engine/graph/exits.h"
#include "engine/graph/place.h"

static inline Place place_deeper(Place a, Place b) {
  return place_reach(a) - 1 <= place_reach(b) - 1 ? a : b;
}

/* Shortcuts join an end's exits, so they are in cells that nest, unless one-way or deleted edges
 * have left a shortcut out. Returns the innermost of these cells; NOWHERE if they do not nest, or
 * an exit has no place. */
static inline Place exits_place(const Place *places, Exits exits) {
  Place own[MOST_EXITS], deepest = NOWHERE;
  for (uint32_t i = 0; i < MOST_EXITS; i++)
    deepest = place_deeper(deepest, own[i] = places[exits.at[MIN(i, exits.count - 1)].node]);
  bool nests = true;
  for (uint32_t i = 0; i < MOST_EXITS; i++)
    nests &= place_holds(own[i], deepest) & (own[i] != NOWHERE);
  return nests ? deepest : NOWHERE;
}

/* A cell that is within all those that hold an exit of both ends. NOWHERE if there is none, or if
 * the ends share an exit that has no place. */
static inline Place ends_place(const Place *places, ExitTable table, End x, End y) {
  Exit own[2];
  Exits ends[] = {exits_of(table, x, OUTWARD, &own[0]), exits_of(table, y, INWARD, &own[1])};
  const Place of_x = exits_place(places, ends[0]), of_y = exits_place(places, ends[1]);
  if (of_x && of_y) return place_common(of_x, of_y);
  const Exits scattered = ends[of_x != NOWHERE];
  Place deepest = NOWHERE;
  for (const Exit *exit = scattered.at; exit < scattered.at + scattered.count; exit++)
    deepest = place_deeper(deepest, place_common(places[exit->node], of_x | of_y));
  return deepest;
}

#endif
