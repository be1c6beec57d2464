#include "comm/transport/collectives_mpi.h"

#include "engine/base/vector.h"

#define HAS_FAILED SIZE_MAX /* for the start of a rank's part */

bool collectives_init(Collectives *m, int ranks) {
  enum { MOST_BYTES = 1 << 30 };
  *m = (Collectives){.ranks = ranks,
                     .most_bytes = MOST_BYTES,
                     .parts = calloc((size_t)ranks, sizeof(Span)),
                     .counts = calloc((size_t)ranks, sizeof(int)),
                     .offsets = calloc((size_t)ranks, sizeof(int))};
  return m->parts && m->counts && m->offsets;
}

void collectives_release(Collectives *m) {
  free(m->parts);
  free(m->counts);
  free(m->offsets);
}

static void meet(Collectives *m, Span own, Failure *failure) {
  if (failure->status) own.first = HAS_FAILED;
  MPI_Allgather(&own, sizeof own, MPI_BYTE, m->parts, sizeof own, MPI_BYTE, m->communicator);
  int failed = 0;
  while (failed < m->ranks && m->parts[failed].first != HAS_FAILED) failed++;
  if (failed == m->ranks) return;
  MPI_Bcast(failure, sizeof *failure, MPI_BYTE, failed, m->communicator);
  m->is_open = false;
}

static void all_gather_within(const Collectives *m, char *array, Span bytes) {
  for (int rank = 0; rank < m->ranks; rank++) {
    const size_t first = MIN(MAX(m->parts[rank].first, bytes.first), bytes.end),
                 end = MIN(MAX(m->parts[rank].end, bytes.first), bytes.end);
    m->offsets[rank] = (int)(first - bytes.first);
    m->counts[rank] = (int)(end - first);
  }
  MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_BYTE, array + bytes.first, m->counts, m->offsets, MPI_BYTE,
                 m->communicator);
}

void collectives_all_gather(Collectives *m, void *array, Span own, Failure *failure) {
  meet(m, own, failure);
  size_t end = 0;
  for (int rank = 0; m->is_open && rank < m->ranks; rank++) end = MAX(end, m->parts[rank].end);
  for (size_t first = 0; first < end; first += m->most_bytes)
    all_gather_within(m, array, (Span){first, MIN(first + m->most_bytes, end)});
}

void collectives_end(Collectives *m, Failure *failure) {
  if (m->is_open) meet(m, (Span){0, 0}, failure);
  m->is_open = false;
}
