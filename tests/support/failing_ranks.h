/* A trial in which one rank's allocation fails. All ranks make both calls. */
#ifndef DYNDIST_FAILING_RANKS_H
#define DYNDIST_FAILING_RANKS_H

#include "tests/support/failing_allocator.h"
#include "tests/support/ranks.h"

static inline void begin_failing_trial(int victim, long number) {
  fail_allocation_number(own_rank() == victim ? number : 0);
}

/* Checks rank 0's status, and returns whether the victim reached the allocation. */
static inline bool end_failing_trial(dyndist_oracle *oracle, int victim, dyndist_status status) {
  dyndist_destroy(oracle);
  int was_reached = fail_allocation_number(0);
  MPI_Bcast(&was_reached, 1, MPI_INT, victim, MPI_COMM_WORLD);
  if (own_rank() == 0) assert_int_equal(status, was_reached ? DYNDIST_RESOURCES : DYNDIST_OK);
  return was_reached;
}

#endif
