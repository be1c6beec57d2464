/* Spreads the queries that no trees have settled over the ranks, as exact probes. */
#ifndef DYNDIST_SEARCHES_H
#define DYNDIST_SEARCHES_H

#include "comm/executor/router.h"

/* Zeroed at first. */
typedef struct {
  Words heat;           /* by run of LANES nodes: this rank's exact probes that named it */
  uint64_t count, arcs; /* that this rank has served so far */
  uint64_t dealt;
} Searches;

/* Settles all open queries, and leaves them on the open list. The profile may be empty. */
void searches_run(Searches *searches, Router *router, TimelineId timeline, Stretch stretch,
                  const Profile *profile);

#endif
