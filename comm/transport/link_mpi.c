#include "comm/transport/link_mpi.h"

#include "comm/transport/share_mpi.h"

/* MPI counts are ints, so data travels in pieces. A rank with no room receives them into `sink`. */
enum { PIECE_BYTES = 1 << 20, TAG = 0, LOT_TAG = 1 };

#define NO_MESSAGE UINT64_MAX

typedef struct {
  uint64_t common, personal;
  RequestShape shape;
} RequestSizes;

typedef struct {
  MPI_Comm communicator;
  RequestShape shape; /* of the last request */
  bool is_out;        /* on rank 0: its replies have not been received */
  uint64_t dealt;     /* of its lots */
  Rank claimants;     /* that have not had NO_LOT */
  _Alignas(uint64_t) char sink[PIECE_BYTES];
  RequestSizes sizes[]; /* per rank */
} State;

typedef struct {
  Bytes *bytes;
  size_t size;
} Resize;

static void resize(void *context) {
  Resize *wanted = context;
  RESIZE(*wanted->bytes, wanted->size);
}

/* Where to receive `size` bytes, or null if they must be discarded. */
static char *make_room(Link *link, Bytes *bytes, size_t size, Failure *failure) {
  Resize wanted = {bytes, size};
  return !failure->status && attempt(link->heap, resize, &wanted, failure) ? bytes->at : NULL;
}

static int piece_at(size_t offset, size_t size) { return (int)MIN(size - offset, PIECE_BYTES); }

static void count_sent(Link *link, size_t bytes, Rank receivers) {
  link->messages_sent += receivers;
  link->bytes_sent += bytes * receivers;
}

static void send_to(Link *link, Rank rank, const void *data, size_t size) {
  const State *state = link->state;
  for (size_t at = 0; at < size; at += PIECE_BYTES) {
    MPI_Send((const char *)data + at, piece_at(at, size), MPI_BYTE, (int)rank, TAG,
             state->communicator);
    count_sent(link, (size_t)piece_at(at, size), 1);
  }
}

static void receive_from(Link *link, Rank rank, void *data, size_t size) {
  State *state = link->state;
  for (size_t at = 0; at < size; at += PIECE_BYTES)
    MPI_Recv(data ? (char *)data + at : state->sink, piece_at(at, size), MPI_BYTE, (int)rank, TAG,
             state->communicator, MPI_STATUS_IGNORE);
}

static void broadcast(Link *link, void *data, size_t size) {
  State *state = link->state;
  for (size_t at = 0; at < size; at += PIECE_BYTES) {
    MPI_Bcast(data ? (char *)data + at : state->sink, piece_at(at, size), MPI_BYTE, 0,
              state->communicator);
    if (link->rank == 0) count_sent(link, (size_t)piece_at(at, size), link->ranks - 1);
  }
}

static RequestSizes scatter_sizes(Link *link) {
  const State *state = link->state;
  RequestSizes own;
  MPI_Scatter(state->sizes, sizeof own, MPI_BYTE, &own, sizeof own, MPI_BYTE, 0,
              state->communicator);
  if (link->rank == 0) count_sent(link, sizeof own, link->ranks - 1);
  return own;
}

static void send_requests(Link *link, const Bytes *common, const Bytes *personal,
                          RequestShape shape) {
  State *state = link->state;
  for (Rank rank = 0; rank < link->ranks; rank++)
    state->sizes[rank] = (RequestSizes){common->count, personal[rank].count, shape};
  state->shape = shape;
  state->is_out = true;
  state->dealt = 0;
  state->claimants = shape.lots ? link->ranks - 1 : 0;
  scatter_sizes(link);
  broadcast(link, common->at, common->count);
  for (Rank rank = 1; rank < link->ranks; rank++)
    send_to(link, rank, personal[rank].at, personal[rank].count);
}

static uint32_t next_lot(State *state) {
  return state->dealt < state->shape.lots ? (uint32_t)state->dealt++ : NO_LOT;
}

static void answer_claim(Link *link) {
  State *state = link->state;
  const uint32_t lot = next_lot(state);
  MPI_Status claim;
  MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, LOT_TAG, state->communicator, &claim);
  MPI_Send(&lot, 1, MPI_UINT32_T, claim.MPI_SOURCE, LOT_TAG, state->communicator);
  count_sent(link, sizeof lot, 1);
  state->claimants -= lot == NO_LOT;
}

/* A probe may only fetch a message in, for the next one to find; so it takes two to find none. */
static bool attend(Link *link) {
  const State *state = link->state;
  for (int misses = 0, has_claim = 0; state->claimants && misses < 2; misses += !has_claim) {
    MPI_Iprobe(MPI_ANY_SOURCE, LOT_TAG, state->communicator, &has_claim, MPI_STATUS_IGNORE);
    if (has_claim) answer_claim(link);
  }
  return !state->claimants;
}

static uint32_t claim_lot(Link *link) {
  State *state = link->state;
  if (link->rank == 0) {
    attend(link);
    return next_lot(state);
  }
  uint32_t lot = NO_LOT;
  MPI_Send(NULL, 0, MPI_BYTE, 0, LOT_TAG, state->communicator);
  MPI_Recv(&lot, 1, MPI_UINT32_T, 0, LOT_TAG, state->communicator, MPI_STATUS_IGNORE);
  count_sent(link, 0, 1);
  return lot;
}

/* A rank that has failed has no items to speak of. */
static void reduce_least(Link *link, void *items, const Failure *failure) {
  State *state = link->state;
  const RequestShape shape = state->shape;
  const size_t size = shape.least_count * shape.least_bytes;
  for (size_t at = 0; at < size; at += PIECE_BYTES) {
    void *piece = failure->status ? state->sink : (char *)items + at;
    MPI_Reduce(link->rank ? piece : MPI_IN_PLACE, link->rank ? NULL : piece,
               piece_at(at, size) / (int)shape.least_bytes,
               shape.least_bytes == sizeof(uint32_t) ? MPI_UINT32_T : MPI_UINT64_T, MPI_MIN, 0,
               state->communicator);
    if (link->rank) count_sent(link, (size_t)piece_at(at, size), 1);
  }
}

static void receive_replies(Link *link, void *least, Bytes *replies, Failure *failure) {
  State *state = link->state;
  if (failure->status) state->dealt = state->shape.lots;
  while (state->claimants) answer_claim(link);
  reduce_least(link, least, failure);
  for (Rank rank = 1; rank < link->ranks; rank++) {
    uint64_t size = 0;
    receive_from(link, rank, &size, sizeof size);
    if (size == NO_MESSAGE)
      receive_from(link, rank, failure->status ? NULL : failure, sizeof *failure);
    else
      receive_from(link, rank,
                   failure->status ? NULL : make_room(link, &replies[rank], size, failure), size);
  }
  state->is_out = false;
}

static void send_outcome(Link *link, const Failure *outcome) {
  State *state = link->state;
  if (state->is_out) receive_replies(link, NULL, NULL, &(Failure){.status = STATUS_RESOURCES});
  for (Rank rank = 0; rank < link->ranks; rank++) state->sizes[rank].common = NO_MESSAGE;
  scatter_sizes(link);
  Failure copy = *outcome;
  broadcast(link, &copy, sizeof copy);
}

static bool receive_request(Link *link, Bytes *common, Bytes *personal, bool *has_lots,
                            Failure *failure) {
  State *state = link->state;
  const RequestSizes sizes = scatter_sizes(link);
  state->shape = sizes.shape;
  *has_lots = sizes.shape.lots > 0;
  if (sizes.common == NO_MESSAGE) {
    broadcast(link, failure, sizeof *failure);
    return false;
  }
  broadcast(link, make_room(link, common, sizes.common, failure), sizes.common);
  receive_from(link, 0, make_room(link, personal, sizes.personal, failure), sizes.personal);
  return true;
}

static void send_reply(Link *link, void *least, const Bytes *reply, const Failure *failure) {
  reduce_least(link, least, failure);
  const uint64_t size = failure->status ? NO_MESSAGE : reply->count;
  send_to(link, 0, &size, sizeof size);
  if (failure->status)
    send_to(link, 0, failure, sizeof *failure);
  else
    send_to(link, 0, reply->at, size);
}

static void close_link(Link *link) {
  State *state = link->state;
  MPI_Comm_free(&state->communicator);
  free(state);
}

static uint32_t count_local_ranks(MPI_Comm communicator) {
  MPI_Comm machine;
  int ranks = 1;
  MPI_Comm_split_type(communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &ranks);
  MPI_Comm_free(&machine);
  return (uint32_t)ranks;
}

bool link_open_mpi(Link *link, MPI_Comm communicator, bool ready) {
  static const LinkCalls calls = {send_requests,   attend,     receive_replies, send_outcome,
                                  receive_request, send_reply, claim_lot,       close_link};
  int rank = 0, ranks = 1;
  MPI_Comm_rank(communicator, &rank);
  MPI_Comm_size(communicator, &ranks);
  State *state = calloc(1, sizeof *state + (size_t)ranks * sizeof(RequestSizes));
  int all_ready = 0, own_ready = ready && state;
  MPI_Allreduce(&own_ready, &all_ready, 1, MPI_INT, MPI_MIN, communicator);
  if (!all_ready || !state) {
    free(state);
    return false;
  }
  MPI_Comm_dup(communicator, &state->communicator);
  MPI_Comm_set_errhandler(state->communicator, MPI_ERRORS_ARE_FATAL);
  const Share share = share_among_ranks(state->communicator);
  *link = (Link){.calls = &calls,
                 .rank = (Rank)rank,
                 .ranks = (Rank)ranks,
                 .local_ranks = count_local_ranks(state->communicator),
                 .share = share,
                 .state = state};
  return true;
}
