/* Gathers queries in the window, and has the method answer it. */
#ifndef DYNDIST_ANSWERING_H
#define DYNDIST_ANSWERING_H

#include "comm/executor/method.h"
#include "comm/feed/delivery.h"

typedef struct {
  Stage *stage;
  const Method *method;
  void *state; /* the method's */
  Delivery delivery;
  uint64_t window_count;
} Answering;

/* Answers and delivers all that the window holds, and brings the method to the present. */
void answering_run_window(Answering *answering);

void answering_add(Answering *answering, QueryRun run);

#endif
