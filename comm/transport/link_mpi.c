#include "comm/transport/link_mpi.h"

enum { DATA_TAG, WAKING_TAG };

static MPI_Comm communicator_of(void *context) { return *(MPI_Comm *)context; }

static void all_to_all(void *context, const uint64_t *out, uint64_t *in) {
  MPI_Alltoall(out, 1, MPI_UINT64_T, in, 1, MPI_UINT64_T, communicator_of(context));
}

static void send_receive(void *context, const void *out, size_t out_size, Rank to, void *in,
                         size_t in_size, Rank from) {
  MPI_Sendrecv(out, (int)out_size, MPI_BYTE, out_size ? (int)to : MPI_PROC_NULL, DATA_TAG, in,
               (int)in_size, MPI_BYTE, in_size ? (int)from : MPI_PROC_NULL, DATA_TAG,
               communicator_of(context), MPI_STATUS_IGNORE);
}

static void broadcast(void *context, void *data, size_t size, Rank root) {
  MPI_Bcast(data, (int)size, MPI_BYTE, (int)root, communicator_of(context));
}

/* MPI waits by spinning, on a CPU that the coordinator may read the graph with. */
static void await_coordinator(Link *link) {
  const double nap_seconds = 0.0005;
  MPI_Comm communicator = communicator_of(link->transport.context);
  if (link_is_coordinator(link)) {
    for (Rank rank = 1; rank < link->ranks; rank++)
      MPI_Send(NULL, 0, MPI_BYTE, (int)rank, WAKING_TAG, communicator);
    return;
  }
  for (int is_awake = link->local_ranks == 1; !is_awake;) {
    machine_nap(nap_seconds);
    MPI_Iprobe(0, WAKING_TAG, communicator, &is_awake, MPI_STATUS_IGNORE);
  }
  MPI_Recv(NULL, 0, MPI_BYTE, 0, WAKING_TAG, communicator, MPI_STATUS_IGNORE);
}

static void close_transport(Link *link) {
  MPI_Comm_free(link->transport.context);
  free(link->transport.context);
}

/* The first rank on this one's machine. */
static uint64_t machine_of(MPI_Comm communicator, int rank) {
  MPI_Comm machine;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Bcast(&rank, 1, MPI_INT, 0, machine);
  MPI_Comm_free(&machine);
  return (uint64_t)rank;
}

bool link_open_mpi(Link *link, MPI_Comm communicator, bool ready) {
  int rank = 0, ranks = 1;
  MPI_Comm_rank(communicator, &rank);
  MPI_Comm_size(communicator, &ranks);
  /* As MPI_Comm_dup, but the caller's attributes stay behind. */
  MPI_Comm own, *kept = malloc(sizeof(MPI_Comm));
  MPI_Comm_split(communicator, 0, rank, &own);
  MPI_Comm_set_errhandler(own, MPI_ERRORS_ARE_FATAL);
  const dyndist_transport transport = {sizeof transport,      (Rank)rank, (Rank)ranks,
                                       machine_of(own, rank), &own,       all_to_all,
                                       send_receive,          broadcast};
  if (!link_open(link, &transport, ready && kept) || !kept) {
    MPI_Comm_free(&own);
    free(kept);
    return false;
  }
  *kept = own;
  link->transport.context = kept;
  link->await_coordinator = await_coordinator;
  link->close_transport = close_transport;
  return true;
}
