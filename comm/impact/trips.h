/* Turns the caller's trips, in any of their forms, into a Demand on the network's nodes. */
#ifndef DYNDIST_IMPACT_TRIPS_H
#define DYNDIST_IMPACT_TRIPS_H

#include "comm/feed/network.h"
#include "comm/include/dyndist_impact.h"
#include "engine/impact/demand.h"

typedef struct {
  Demand demand;
  /* For trips to the nearest of these, there is one root: a new node after the network's, with an
   * arc of weight 0 to each. */
  Nodes facilities;
} Trips;

/* The namer is the network's, for a file. */
Trips trips_find(const Network *network, const dyndist_impact_options *options, Namer namer,
                 Listener listener);

#endif
