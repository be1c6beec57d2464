#include "comm/transport/link_mpi.h"

#include "comm/transport/share_mpi.h"

/* MPI counts are ints, so data travels in pieces. A rank with no room receives them into `sink`,
 * which is otherwise never touched. */
enum { PIECE_BYTES = 1 << 22 };

enum { DATA_TAG, WAKING_TAG };

typedef struct {
  MPI_Comm communicator;
  char sink[PIECE_BYTES];
} State;

static MPI_Comm communicator_of(const Link *link) { return ((State *)link->state)->communicator; }

static int piece_at(size_t offset, size_t bytes) {
  return (int)MIN(bytes - MIN(offset, bytes), PIECE_BYTES);
}

static void count_sent(Link *link, size_t bytes, Rank receivers) {
  link->messages_sent += receivers;
  link->bytes_sent += bytes * receivers;
}

static void swap_words(Link *link) {
  MPI_Alltoall(link->told, 1, MPI_UINT64_T, link->heard, 1, MPI_UINT64_T, communicator_of(link));
  count_sent(link, sizeof *link->told, link->ranks - 1);
}

/* In each step, a rank sends to the one so far ahead, and hears from the one so far behind. */
static void transfer(Link *link, const Payload *out, char *in, const size_t *starts) {
  char *sink = ((State *)link->state)->sink;
  for (Rank step = 1; step < link->ranks; step++) {
    const Rank to = (link->rank + step) % link->ranks,
               from = (link->rank + link->ranks - step) % link->ranks;
    for (size_t at = 0; at < MAX(out[to].bytes, link->heard[from]); at += PIECE_BYTES) {
      const int sent = piece_at(at, out[to].bytes), received = piece_at(at, link->heard[from]);
      MPI_Sendrecv(sent ? (const char *)out[to].at + at : (const char *)out, sent, MPI_BYTE,
                   sent ? (int)to : MPI_PROC_NULL, DATA_TAG,
                   in && received ? in + starts[from] + at : sink, received, MPI_BYTE,
                   received ? (int)from : MPI_PROC_NULL, DATA_TAG, communicator_of(link),
                   MPI_STATUS_IGNORE);
      count_sent(link, (size_t)sent, sent > 0);
    }
  }
}

static void broadcast(Link *link, Rank root, void *data, size_t bytes) {
  for (size_t at = 0; at < bytes; at += PIECE_BYTES) {
    MPI_Bcast((char *)data + at, piece_at(at, bytes), MPI_BYTE, (int)root, communicator_of(link));
    if (link->rank == root) count_sent(link, (size_t)piece_at(at, bytes), link->ranks - 1);
  }
}

/* MPI waits by spinning, on a CPU that the coordinator may read the graph with. */
static void await_coordinator(Link *link) {
  const double nap_seconds = 0.0005;
  if (link_is_coordinator(link)) {
    for (Rank rank = 1; rank < link->ranks; rank++)
      MPI_Send(NULL, 0, MPI_BYTE, (int)rank, WAKING_TAG, communicator_of(link));
    return;
  }
  for (int is_awake = link->local_ranks == 1; !is_awake;) {
    machine_nap(nap_seconds);
    MPI_Iprobe(0, WAKING_TAG, communicator_of(link), &is_awake, MPI_STATUS_IGNORE);
  }
  MPI_Recv(NULL, 0, MPI_BYTE, 0, WAKING_TAG, communicator_of(link), MPI_STATUS_IGNORE);
}

static void free_buffers(Link *link) {
  free(link->state);
  free(link->told);
  free(link->heard);
  free(link->payloads);
  free(link->starts);
}

static void close_link(Link *link) {
  MPI_Comm_free(&((State *)link->state)->communicator);
  free_buffers(link);
}

bool link_open_mpi(Link *link, MPI_Comm communicator, bool ready) {
  static const Transport transport = {swap_words, transfer, broadcast, await_coordinator,
                                      close_link};
  int rank = 0, ranks = 1;
  MPI_Comm_rank(communicator, &rank);
  MPI_Comm_size(communicator, &ranks);
  State *state = malloc(sizeof *state);
  *link = (Link){.transport = &transport,
                 .state = state,
                 .rank = (Rank)rank,
                 .ranks = (Rank)ranks,
                 .told = calloc((size_t)ranks, sizeof(uint64_t)),
                 .heard = calloc((size_t)ranks, sizeof(uint64_t)),
                 .payloads = calloc((size_t)ranks, sizeof(Payload)),
                 .starts = calloc((size_t)ranks + 1, sizeof(size_t))};
  int all_ready = 0,
      own_ready = ready && state && link->told && link->heard && link->payloads && link->starts;
  MPI_Allreduce(&own_ready, &all_ready, 1, MPI_INT, MPI_MIN, communicator);
  if (!all_ready || !state) {
    free_buffers(link);
    return false;
  }
  /* As MPI_Comm_dup, but the caller's attributes stay behind. */
  MPI_Comm_split(communicator, 0, rank, &state->communicator);
  MPI_Comm_set_errhandler(state->communicator, MPI_ERRORS_ARE_FATAL);
  link->share = share_among_ranks(state->communicator, &link->local_ranks);
  return true;
}
