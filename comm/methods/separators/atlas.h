/* The outer splits of the graph as it was loaded. A dealer's idle ranks seek them ahead of the
 * plan, each as soon as the one around it is found; so the plan's orders need not wait in turn. */
#ifndef DYNDIST_ATLAS_H
#define DYNDIST_ATLAS_H

#include "comm/coordinator/exchange.h"

typedef struct Atlas Atlas;

typedef struct {
  Atlas *atlas;
  Scouting scouting;
  Errands errand;
  bool is_adopted; /* by the last order for its place, so the halves are the real ones */
} Chart;

/* Zeroed, it is closed. */
struct Atlas {
  Exchange *exchange;
  VECTOR(Chart) charts; /* numbered like districts */
  bool is_growing;
};

/* Sends out the first scout, and leaves the exchange loose. The top cell must be whole. */
void atlas_open(Atlas *atlas, Exchange *exchange);

/* Sends out no more scouts. */
static inline void atlas_halt(Atlas *atlas) { atlas->is_growing = false; }

/* Waits for those that are out, and forgets all. */
void atlas_close(Atlas *atlas);

/* What the order would find, or null. It must hear of every order, and may wait for a scout. */
const Scouting *atlas_look_up(Atlas *atlas, SplitOrder order);

#endif
