#include "comm/transport/collectives_mpi.h"

#include "engine/base/vector.h"

#define HAS_FAILED SIZE_MAX /* for the start of a rank's part */

bool collectives_init(Collectives *collectives, int ranks) {
  enum { MOST_BYTES = 1 << 30 };
  *collectives = (Collectives){.ranks = ranks,
                               .most_bytes = MOST_BYTES,
                               .parts = calloc((size_t)ranks, sizeof(Span)),
                               .counts = calloc((size_t)ranks, sizeof(int)),
                               .offsets = calloc((size_t)ranks, sizeof(int))};
  return collectives->parts && collectives->counts && collectives->offsets;
}

void collectives_release(Collectives *collectives) {
  free(collectives->parts);
  free(collectives->counts);
  free(collectives->offsets);
}

static void exchange_parts(Collectives *collectives, Span own, Failure *failure) {
  if (failure->status) own.first = HAS_FAILED;
  MPI_Allgather(&own, sizeof own, MPI_BYTE, collectives->parts, sizeof own, MPI_BYTE,
                collectives->communicator);
  int failed = 0;
  while (failed < collectives->ranks && collectives->parts[failed].first != HAS_FAILED) failed++;
  if (failed == collectives->ranks) return;
  MPI_Bcast(failure, sizeof *failure, MPI_BYTE, failed, collectives->communicator);
  collectives->is_open = false;
}

static void all_gather_within(const Collectives *collectives, char *array, Span bytes) {
  for (int rank = 0; rank < collectives->ranks; rank++) {
    const size_t first = MIN(MAX(collectives->parts[rank].first, bytes.first), bytes.end),
                 end = MIN(MAX(collectives->parts[rank].end, bytes.first), bytes.end);
    collectives->offsets[rank] = (int)(first - bytes.first);
    collectives->counts[rank] = (int)(end - first);
  }
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, array + bytes.first, collectives->counts,
                 collectives->offsets, MPI_BYTE, collectives->communicator);
}

void collectives_all_gather(Collectives *collectives, void *array, Span own, Failure *failure) {
  exchange_parts(collectives, own, failure);
  size_t end = 0;
  for (int rank = 0; collectives->is_open && rank < collectives->ranks; rank++)
    end = MAX(end, collectives->parts[rank].end);
  for (size_t first = 0; first < end; first += collectives->most_bytes)
    all_gather_within(collectives, array, (Span){first, MIN(first + collectives->most_bytes, end)});
}

void collectives_end(Collectives *collectives, Failure *failure) {
  if (collectives->is_open) exchange_parts(collectives, (Span){0, 0}, failure);
  collectives->is_open = false;
}
