/* Spreads the queries that no trees have settled over the ranks, as exact probes. */
#ifndef DYNDIST_SEARCHES_H
#define DYNDIST_SEARCHES_H

#include "comm/coordinator/exchange.h"
#include "comm/coordinator/window.h"

typedef struct {
  Exchange *exchange;
  Window *window;
  Indices *queries_sent;       /* by rank, beside its probes */
  double *loads;               /* by rank, in this round */
  Words heat;                  /* by run of LANES nodes: exact probes that named it */
  uint64_t count, arcs, dealt; /* so far */
  uint64_t last_mean_arcs;     /* of the last round's searches */
} Searches;

void searches_init(Searches *searches, Exchange *exchange, Window *window);

/* Settles all open queries, and leaves them on the open list. The profile may be empty. */
void searches_run(Searches *searches, TimelineId timeline, Stretch stretch, const Profile *profile);

/* The same in two steps, as part of another request. `loads`, unless null, has what each rank must
 * do for that one. */
void searches_ask(Searches *searches, TimelineId timeline, Stretch stretch, const Profile *profile,
                  const double *loads);
void searches_collect(Searches *searches);

#endif
