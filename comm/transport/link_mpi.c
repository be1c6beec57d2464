#include "comm/transport/link_mpi.h"

#include "comm/transport/collectives_mpi.h"
#include "comm/transport/share_mpi.h"
#include "engine/base/machine.h"

/* MPI counts are ints, so data travels in pieces. A rank with no room receives them into `sink`. */
enum { PIECE_BYTES = 1 << 20, PIECES_UNDER_WAY = 256 };

enum { TAG, LOT_TAG, ERRAND_TAG, QUESTION_TAG /* of a shard's heading */ };

#define NO_MESSAGE UINT64_MAX

typedef struct {
  uint64_t news, common, personal, cargo; /* in bytes */
  RequestShape shape;
  uint64_t is_errand;
  uint64_t foreseen; /* bytes; if any, nothing follows */
} Heading;

typedef struct {
  uint64_t message, cargo; /* in bytes; a Failure follows in place of NO_MESSAGE */
} ReplyHeading;

/* Of an errand's news and cargo, which rank 0 does not wait for. */
typedef struct {
  MPI_Request pieces[PIECES_UNDER_WAY];
  int count;
} Shipment;

typedef struct {
  MPI_Comm communicator;
  MPI_Op least;
  Heading heading;  /* of the last request */
  Rank asker;       /* that sent it */
  uint64_t dealt;   /* of its lots */
  Rank claimants;   /* that have not had NO_LOT */
  Rank errands_out; /* on rank 0 */
  bool has_heard;   /* on the others: any request */
  bool has_claimed; /* a lot that it has not yet received */
  Collectives collectives;
  _Alignas(uint64_t) char sink[PIECE_BYTES];
  Shipment shipments[]; /* on rank 0, by rank */
} State;

typedef struct {
  Bytes *bytes;
  size_t size;
} Resize;

/* What it holds is not worth copying. The next may well be a little longer. */
static void resize(void *context) {
  Resize *wanted = context;
  if (wanted->size > wanted->bytes->room) {
    const size_t spare = wanted->bytes->room ? wanted->size / 4 : 0;
    RELEASE(*wanted->bytes);
    RESERVE(*wanted->bytes, wanted->size + spare);
  }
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

static void send_piece(Link *link, Rank rank, int tag, const void *data, int size) {
  MPI_Send(data, size, MPI_BYTE, (int)rank, tag, ((State *)link->state)->communicator);
  count_sent(link, (size_t)size, 1);
}

static void send_to(Link *link, Rank rank, const void *data, size_t size) {
  for (size_t at = 0; at < size; at += PIECE_BYTES)
    send_piece(link, rank, TAG, (const char *)data + at, piece_at(at, size));
}

/* Pieces may be short. */
static void receive_from(Link *link, Rank rank, void *data, size_t size) {
  State *state = link->state;
  for (size_t at = 0; at < size;) {
    MPI_Status status;
    int piece = 0;
    MPI_Recv(data ? (char *)data + at : state->sink, piece_at(at, size), MPI_BYTE, (int)rank, TAG,
             state->communicator, &status);
    MPI_Get_count(&status, MPI_BYTE, &piece);
    at += (size_t)piece;
  }
}

static void broadcast(Link *link, void *data, size_t size) {
  State *state = link->state;
  for (size_t at = 0; at < size; at += PIECE_BYTES) {
    MPI_Bcast(data ? (char *)data + at : state->sink, piece_at(at, size), MPI_BYTE, 0,
              state->communicator);
    if (link->rank == 0) count_sent(link, (size_t)piece_at(at, size), link->ranks - 1);
  }
}

static void send_foresight(Link *link, uint64_t bytes) {
  for (Rank rank = 1; rank < link->ranks; rank++)
    send_to(link, rank, &(Heading){.foreseen = bytes}, sizeof(Heading));
}

static void send_requests(Link *link, const Bytes *common, const Bytes *personal, Cargo cargo,
                          RequestShape shape) {
  State *state = link->state;
  state->heading = (Heading){.common = common->count, .cargo = cargo.bytes, .shape = shape};
  state->dealt = 0;
  state->collectives.is_open = shape.is_collective;
  state->claimants = shape.lots ? link->ranks - 1 : 0;
  for (Rank rank = 1; rank < link->ranks; rank++) {
    state->heading.personal = personal[rank].count;
    send_to(link, rank, &state->heading, sizeof state->heading);
  }
  broadcast(link, common->at, common->count);
  broadcast(link, (void *)cargo.at, cargo.bytes);
  for (Rank rank = 1; rank < link->ranks; rank++)
    send_to(link, rank, personal[rank].at, personal[rank].count);
}

/* NOLINTBEGIN(clang-analyzer-optin.mpi.MPI-Checker): it cannot follow a request that is kept */
static void end_shipment(Shipment *shipment) {
  MPI_Status statuses[PIECES_UNDER_WAY];
  MPI_Waitall(shipment->count, shipment->pieces, statuses);
  shipment->count = 0;
}

static void ship(Link *link, Rank rank, Cargo cargo) {
  State *state = link->state;
  Shipment *shipment = &state->shipments[rank];
  for (size_t at = 0; at < cargo.bytes; at += PIECE_BYTES) {
    if (shipment->count == PIECES_UNDER_WAY) end_shipment(shipment);
    MPI_Request piece;
    MPI_Isend((const char *)cargo.at + at, piece_at(at, cargo.bytes), MPI_BYTE, (int)rank, TAG,
              state->communicator, &piece);
    shipment->pieces[shipment->count++] = piece;
    count_sent(link, (size_t)piece_at(at, cargo.bytes), 1);
  }
}
/* NOLINTEND(clang-analyzer-optin.mpi.MPI-Checker) */

static void send_errand(Link *link, Rank rank, const Errand *errand) {
  Heading heading = {errand->news.bytes, errand->common->count, errand->personal->count,
                     .is_errand = true};
  for (size_t i = 0; i < errand->cargo_parts; i++) heading.cargo += errand->cargo[i].bytes;
  send_to(link, rank, &heading, sizeof heading);
  send_to(link, rank, errand->common->at, heading.common);
  send_to(link, rank, errand->personal->at, heading.personal);
  ship(link, rank, errand->news);
  for (size_t i = 0; i < errand->cargo_parts; i++) ship(link, rank, errand->cargo[i]);
  ((State *)link->state)->errands_out++;
}

static void finish_sending(Link *link) {
  for (Rank rank = 1; rank < link->ranks; rank++)
    end_shipment(&((State *)link->state)->shipments[rank]);
}

static uint32_t next_lot(State *state) {
  return state->dealt < state->heading.shape.lots ? (uint32_t)state->dealt++ : NO_LOT;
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
static bool has_message(const State *state, int sender, int tag) {
  int is_found = 0;
  for (int tries = 0; tries < 2 && !is_found; tries++)
    MPI_Iprobe(sender, tag, state->communicator, &is_found, MPI_STATUS_IGNORE);
  return is_found;
}

static void pass_time_until(const State *state, int sender, Pastime pastime) {
  while (pastime.step && !has_message(state, sender, MPI_ANY_TAG) && pastime.step(pastime.context))
    continue;
}

static void attend(Link *link) {
  const State *state = link->state;
  while (state->claimants && has_message(state, MPI_ANY_SOURCE, LOT_TAG)) answer_claim(link);
}

static void send_claim(Link *link) { send_piece(link, 0, LOT_TAG, NULL, 0); }

static uint32_t claim_lot(Link *link) {
  State *state = link->state;
  if (link->rank == 0) {
    attend(link);
    return next_lot(state);
  }
  uint32_t lot = NO_LOT;
  if (!state->has_claimed) send_claim(link);
  MPI_Recv(&lot, 1, MPI_UINT32_T, 0, LOT_TAG, state->communicator, MPI_STATUS_IGNORE);
  state->has_claimed = lot != NO_LOT && state->heading.shape.claims_ahead;
  if (state->has_claimed) send_claim(link);
  return lot;
}

static void all_gather(Link *link, void *array, Span own, Failure *failure) {
  collectives_all_gather(&((State *)link->state)->collectives, array, own, failure);
  count_sent(link, span_length(own), link->ranks - 1);
}

/* In place of MPI_MIN, which MPICH 4.0 applies to unsigned items as if they had a sign. */
static void keep_least(void *offered, void *kept, int *count, MPI_Datatype *type) {
  const size_t length = (size_t)*count;
  if (*type == MPI_UINT32_T)
    for (size_t i = 0; i < length; i++)
      ((uint32_t *)kept)[i] = MIN(((uint32_t *)kept)[i], ((uint32_t *)offered)[i]);
  else
    for (size_t i = 0; i < length; i++)
      ((uint64_t *)kept)[i] = MIN(((uint64_t *)kept)[i], ((uint64_t *)offered)[i]);
}

/* A rank that has failed has no items to speak of. */
static void reduce_least(Link *link, void *items, const Failure *failure) {
  State *state = link->state;
  const RequestShape shape = state->heading.shape;
  const size_t size = shape.least_count * shape.least_bytes;
  for (size_t at = 0; at < size; at += PIECE_BYTES) {
    void *piece = failure->status ? state->sink : (char *)items + at;
    MPI_Reduce(link->rank ? piece : MPI_IN_PLACE, link->rank ? NULL : piece,
               piece_at(at, size) / (int)shape.least_bytes,
               shape.least_bytes == sizeof(uint32_t) ? MPI_UINT32_T : MPI_UINT64_T, state->least, 0,
               state->communicator);
    if (link->rank) count_sent(link, (size_t)piece_at(at, size), 1);
  }
}

static void receive_reply(Link *link, Rank rank, uint64_t size, Bytes *reply, Failure *failure) {
  if (size == NO_MESSAGE)
    receive_from(link, rank, failure->status ? NULL : failure, sizeof *failure);
  else
    receive_from(link, rank, make_room(link, reply, size, failure), size);
}

static void receive_replies(Link *link, void *least, Bytes *replies, Pastime pastime,
                            Failure *failure) {
  State *state = link->state;
  collectives_end(&state->collectives, failure);
  if (failure->status) state->dealt = state->heading.shape.lots;
  while (state->claimants) answer_claim(link);
  reduce_least(link, least, failure);
  for (Rank rank = 1; rank < link->ranks; rank++) {
    ReplyHeading heading = {0};
    pass_time_until(state, (int)rank, pastime);
    receive_from(link, rank, &heading, sizeof heading);
    receive_reply(link, rank, heading.message, &replies[rank], failure);
  }
}

static Rank receive_errand_from(Link *link, int rank, Reply *reply, Failure *failure) {
  const State *state = link->state;
  ReplyHeading heading = {0};
  MPI_Status status;
  MPI_Recv(&heading, sizeof heading, MPI_BYTE, rank, ERRAND_TAG, state->communicator, &status);
  const Rank sender = (Rank)status.MPI_SOURCE;
  receive_reply(link, sender, heading.message, &reply->message, failure);
  receive_from(link, sender, make_room(link, &reply->cargo, heading.cargo, failure), heading.cargo);
  return sender;
}

static Rank receive_errand(Link *link, bool waits, Reply *reply, Failure *failure) {
  State *state = link->state;
  if (!waits && !has_message(state, MPI_ANY_SOURCE, ERRAND_TAG)) return NO_RANK;
  const Rank rank = receive_errand_from(link, MPI_ANY_SOURCE, reply, failure);
  end_shipment(&state->shipments[rank]);
  state->errands_out--;
  return rank;
}

static void ask(Link *link, Rank rank, const Bytes *common, Cargo cargo, Reply *reply,
                Failure *failure) {
  const Heading heading = {.common = common->count, .cargo = cargo.bytes, .is_errand = true};
  send_piece(link, rank, QUESTION_TAG, &heading, sizeof heading);
  send_to(link, rank, common->at, common->count);
  send_to(link, rank, cargo.at, cargo.bytes);
  receive_errand_from(link, (int)rank, reply, failure);
}

static void send_outcome(Link *link, const Failure *outcome) {
  const State *state = link->state;
  while (state->errands_out)
    receive_errand(link, true, &(Reply){0}, &(Failure){.status = STATUS_RESOURCES});
  for (Rank rank = 1; rank < link->ranks; rank++)
    send_to(link, rank, &(Heading){.common = NO_MESSAGE}, sizeof(Heading));
  Failure copy = *outcome;
  broadcast(link, &copy, sizeof copy);
}

/* MPI waits by spinning, on a CPU that rank 0 may load the graph with. */
static void sleep_until_called(const State *state) {
  const double nap_seconds = 0.0005;
  while (!has_message(state, 0, TAG)) machine_nap(nap_seconds);
}

/* Shards go first: their questions are short, and many may wait. They ask only a rank that has had
 * an errand. */
static void receive_heading(Link *link, Pastime pastime) {
  State *state = link->state;
  do {
    pass_time_until(state, MPI_ANY_SOURCE, pastime);
    if (!state->has_heard && link->local_ranks > 1) sleep_until_called(state);
    const bool may_be_shard = state->heading.is_errand;
    const bool is_asked = may_be_shard && has_message(state, MPI_ANY_SOURCE, QUESTION_TAG);
    MPI_Status sender;
    MPI_Recv(&state->heading, sizeof state->heading, MPI_BYTE, may_be_shard ? MPI_ANY_SOURCE : 0,
             is_asked ? QUESTION_TAG : MPI_ANY_TAG, state->communicator, &sender);
    state->asker = (Rank)sender.MPI_SOURCE;
    if (state->heading.foreseen) store_set_aside(heap_store(link->heap), state->heading.foreseen);
  } while (state->heading.foreseen);
  state->has_heard = true;
}

static bool receive_request(Link *link, Inbox *inbox, Pastime pastime, Failure *failure) {
  State *state = link->state;
  const Heading *heading = &state->heading;
  receive_heading(link, pastime);
  inbox->has_lots = heading->shape.lots > 0;
  state->collectives.is_open = heading->shape.is_collective;
  if (heading->common == NO_MESSAGE) {
    broadcast(link, failure, sizeof *failure);
    return false;
  }
  char *news = make_room(link, &inbox->news, heading->news, failure),
       *common = make_room(link, &inbox->common, heading->common, failure),
       *personal = make_room(link, &inbox->personal, heading->personal, failure),
       *cargo = make_room(link, &inbox->cargo, heading->cargo, failure);
  if (heading->is_errand) {
    receive_from(link, state->asker, common, heading->common);
    receive_from(link, state->asker, personal, heading->personal);
    receive_from(link, state->asker, news, heading->news);
    receive_from(link, state->asker, cargo, heading->cargo);
  } else {
    broadcast(link, common, heading->common);
    broadcast(link, cargo, heading->cargo);
    receive_from(link, 0, personal, heading->personal);
  }
  return true;
}

static void send_reply(Link *link, void *least, const Bytes *reply, const Cargoes *cargo,
                       Failure *failure) {
  State *state = link->state;
  collectives_end(&state->collectives, failure);
  reduce_least(link, least, failure);
  ReplyHeading heading = {reply->count, 0};
  for (size_t i = 0; i < cargo->count; i++) heading.cargo += cargo->at[i].bytes;
  if (failure->status) heading = (ReplyHeading){NO_MESSAGE, 0};
  send_piece(link, state->asker, state->heading.is_errand ? ERRAND_TAG : TAG, &heading,
             sizeof heading);
  if (failure->status) {
    send_to(link, state->asker, failure, sizeof *failure);
    return;
  }
  send_to(link, state->asker, reply->at, reply->count);
  for (size_t i = 0; i < cargo->count; i++)
    send_to(link, state->asker, cargo->at[i].at, cargo->at[i].bytes);
}

static void close_link(Link *link) {
  State *state = link->state;
  MPI_Comm_free(&state->communicator);
  MPI_Op_free(&state->least);
  collectives_release(&state->collectives);
  free(state);
}

bool link_open_mpi(Link *link, MPI_Comm communicator, bool ready) {
  static const LinkCalls calls = {
      send_foresight, send_requests, attend,          receive_replies, send_errand, receive_errand,
      finish_sending, send_outcome,  receive_request, send_reply,      ask,         claim_lot,
      all_gather,     close_link};
  int rank = 0, ranks = 1;
  MPI_Comm_rank(communicator, &rank);
  MPI_Comm_size(communicator, &ranks);
  State *state = calloc(1, sizeof *state + (rank ? 0 : (size_t)ranks) * sizeof(Shipment));
  int all_ready = 0, own_ready = ready && state && collectives_init(&state->collectives, ranks);
  MPI_Allreduce(&own_ready, &all_ready, 1, MPI_INT, MPI_MIN, communicator);
  if (!all_ready || !state) {
    if (state) collectives_release(&state->collectives);
    free(state);
    return false;
  }
  /* As MPI_Comm_dup, but the caller's attributes stay behind. */
  MPI_Comm_split(communicator, 0, rank, &state->communicator);
  MPI_Comm_set_errhandler(state->communicator, MPI_ERRORS_ARE_FATAL);
  MPI_Op_create(keep_least, true, &state->least);
  state->collectives.communicator = state->communicator;
  *link = (Link){.calls = &calls, .rank = (Rank)rank, .ranks = (Rank)ranks, .state = state};
  link->share = share_among_ranks(state->communicator, &link->local_ranks);
  return true;
}
