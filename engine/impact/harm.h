/* Trips, and trips times distances, are summed in fixed point, so their order changes no bit. */
#ifndef DYNDIST_HARM_H
#define DYNDIST_HARM_H

#include "engine/graph/graph.h"

__extension__ typedef __int128 Amount;

/* Of one closure. */
typedef struct {
  Amount extra, longer, lost;
} Harm;

/* With nothing closed. */
typedef struct {
  Amount trips, distance;
  Amount within_zones, without_path;
} TripTotals;

#define MAX_TOTAL_TRIPS 1e18

/* The most decimal places of a trip at which all trips times this distance fit an Amount. */
uint32_t amount_places(double total_trips, Weight longest);

/* In units of 10^-places, from its first 15 significant digits. */
Amount amount_of(double trips, uint32_t places);

double amount_value(Amount amount, uint32_t places);

#endif
