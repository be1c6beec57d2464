/* One thread's work in a study: for each root that it gets, it grows a tree, and adds what each
 * closure does to that root's trips. Its memory is linear in the graph and the closures. */
#ifndef DYNDIST_ASSESSOR_H
#define DYNDIST_ASSESSOR_H

#include "engine/impact/demand.h"
#include "engine/impact/detours.h"
#include "engine/impact/rerouting.h"

typedef struct {
  Trial trial;
  Tree tree;
  Detours detours;
  Rerouting rerouting;
  uint32_t places; /* of its amounts */
  uint32_t tree_number;
  uint32_t *taken_for; /* by closure: the last tree that it was tried on */
  uint32_t *listed;    /* the closures to try on this one */
  Harm *harms;         /* by closure */
  TripTotals totals;
  char gap[FALSE_SHARING_GAP];
} Assessor;

/* About what one takes. */
size_t assessor_bytes(const ImpactModel *model);

void assessor_init(Assessor *assessor, const ImpactModel *model, uint32_t places);

/* Tries these closures only. */
void assessor_run(Assessor *assessor, Root root, Targets targets, Span closures, bool adds_totals);

#endif
