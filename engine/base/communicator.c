#include "engine/base/communicator.h"

GatheredCounts all_gather_counts(Communicator communicator, size_t own_count) {
  size_t *counts = NEW(size_t, communicator.members);
  counts[communicator.member] = own_count;
  ALL_GATHER(communicator, counts, communicator_part(communicator, communicator.members));
  GatheredCounts tally = {0};
  for (uint32_t member = 0; member < communicator.members; member++) {
    if (member == communicator.member) tally.own = (Span){tally.total, tally.total + own_count};
    tally.total += counts[member];
  }
  release(counts);
  return tally;
}
