#include "engine/base/gang.h"

GangTally gang_tally(Gang gang, size_t own_count) {
  size_t *counts = NEW(size_t, gang.members);
  counts[gang.member] = own_count;
  GANG_POOL(gang, counts, gang_part(gang, gang.members));
  GangTally tally = {0};
  for (uint32_t member = 0; member < gang.members; member++) {
    if (member == gang.member) tally.own = (Span){tally.total, tally.total + own_count};
    tally.total += counts[member];
  }
  release(counts);
  return tally;
}
