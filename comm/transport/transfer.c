#include "comm/transport/transfer.h"

/* MPI counts are ints, so data travels in pieces. The sink holds one, and is mostly never touched.
 */
enum { PIECE_BYTES = 1 << 22 };

static size_t piece_at(size_t offset, size_t bytes) {
  return MIN(bytes - MIN(offset, bytes), PIECE_BYTES);
}

static void count_sent(Link *link, size_t bytes, Rank receivers) {
  link->messages_sent += receivers;
  link->bytes_sent += bytes * receivers;
}

void transfer_words(Link *link) {
  link->transport.all_to_all(link->transport.context, link->told, link->heard);
  count_sent(link, sizeof *link->told, link->ranks - 1);
}

/* In each step, a rank sends to the one so far ahead, and hears from the one so far behind. */
void transfer_payloads(Link *link, const Payload *out, char *in) {
  for (Rank step = 1; step < link->ranks; step++) {
    const Rank to = (link->rank + step) % link->ranks,
               from = (link->rank + link->ranks - step) % link->ranks;
    for (size_t at = 0; at < MAX(out[to].bytes, link->heard[from]); at += PIECE_BYTES) {
      const size_t sent = piece_at(at, out[to].bytes), received = piece_at(at, link->heard[from]);
      link->transport.send_receive(
          link->transport.context, sent ? (const char *)out[to].at + at : (const char *)out, sent,
          to, in && received ? in + link->starts[from] + at : link->sink, received, from);
      count_sent(link, sent, sent > 0);
    }
  }
}

void transfer_from(Link *link, Rank root, void *data, size_t bytes) {
  for (size_t at = 0; at < bytes; at += PIECE_BYTES) {
    link->transport.broadcast(link->transport.context, (char *)data + at, piece_at(at, bytes),
                              root);
    if (link->rank == root) count_sent(link, piece_at(at, bytes), link->ranks - 1);
  }
}

/* The ranks speak in turn, so that nothing is allocated and none can fail alone. */
bool link_open(Link *link, const dyndist_transport *transport, bool ready) {
  const size_t ranks = transport->ranks;
  *link = (Link){.transport = *transport,
                 .rank = transport->rank,
                 .ranks = transport->ranks,
                 .told = calloc(ranks, sizeof(uint64_t)),
                 .heard = calloc(ranks, sizeof(uint64_t)),
                 .payloads = calloc(ranks, sizeof(Payload)),
                 .starts = calloc(ranks + 1, sizeof(size_t)),
                 .sink = malloc(PIECE_BYTES)};
  struct {
    uint64_t is_ready, machine;
    Allowance allowance;
  } own = {ready && link->told && link->heard && link->payloads && link->starts && link->sink,
           transport->machine, allowance_read("")},
    other;
  Sharers sharers = {0};
  for (Rank rank = 0; rank < ranks; rank++) {
    other = own;
    transport->broadcast(transport->context, &other, sizeof other, rank);
    ready &= other.is_ready != 0;
    link->local_ranks += other.machine == own.machine;
    if (other.machine == own.machine)
      allowance_count_sharer(&own.allowance, &other.allowance, &sharers);
  }
  link->share = allowance_share(&own.allowance, &sharers);
  if (!ready) link_close(link);
  return ready;
}

void link_close(Link *link) {
  if (link->close_transport) link->close_transport(link);
  free(link->told);
  free(link->heard);
  free(link->payloads);
  free(link->starts);
  free(link->sink);
  *link = link_alone();
}
