/* Where the changes of a stretch of time took place. All cells pick theirs from this one short
 * list, and do not each look up the places of all nodes that change. */
#ifndef DYNDIST_SITES_H
#define DYNDIST_SITES_H

#include "engine/graph/place.h"
#include "engine/graph/timeline.h"

typedef struct {
  Place u, v;
} Site;

/* Zeroed, it knows none. */
typedef struct {
  Time first;
  VECTOR(Site) list;
} Sites;

/* Lists the changes between these times, and keeps those that it has from the same start. */
void sites_cover(Sites *sites, const Timeline *timeline, const Place *places, Time from, Time to);

/* Once any node has moved. */
static inline void sites_forget(Sites *sites) { sites->list.count = 0; }

static inline Site site_of(const Change *change, const Place *places) {
  return (Site){places[change->u], places[change->v]};
}

#endif
