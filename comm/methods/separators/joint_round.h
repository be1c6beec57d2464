/* A round of the separators' trees in which all ranks get all probes, and reduce their sums. */
#ifndef DYNDIST_JOINT_ROUND_H
#define DYNDIST_JOINT_ROUND_H

#include "comm/coordinator/window.h"
#include "comm/methods/separators/tenancy.h"

/* Zeroed at first, and reused. */
typedef struct {
  Indices chores_sent; /* the lots', and then rank by rank */
  Indices lot_starts;  /* among those, and where the last ends */
  Indices queries;     /* by probe, if some want paths */
} JointRound;

/* Offers the window the walks, and returns the sums, which last until the next reduction. */
const Bytes *joint_round_run(JointRound *round, Tenancy *tenancy, Agenda *agenda,
                             const District *all, Window *window);

#endif
