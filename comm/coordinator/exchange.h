/* Rank 0's end of the protocol: one request to all shards, and a reply from each.
 *
 * While errands may be out, the exchange is loose. Rank 0 then serves changes and cheap
 * requests alone, as if it were the only rank, and the shares of a dear one go to whichever ranks
 * come free. A request of any other kind first has all ranks back. */
#ifndef DYNDIST_EXCHANGE_H
#define DYNDIST_EXCHANGE_H

#include "comm/coordinator/dispatch.h"

typedef struct {
  Server *server;
  Shard *shard;                      /* rank 0's own */
  Rank ranks;                        /* that share the request: all, unless it is loose */
  Bytes common, *personal, *replies; /* the last two by rank */
  Cargo cargo;
  RequestShape shape; /* of the request; where it reduces, each server fills its `least` */
  bool deals_lots;    /* there are ranks enough to spare rank 0 for that */
  bool is_loose;
  bool may_stock;      /* during the request; that can move the lists which a round of trees uses */
  Reader *readers;     /* by rank, over the replies */
  RankReport *reports; /* by rank */
  size_t walk_room;    /* for each shard and request */
  ReplyHeader flags;   /* that any reply has had */
  Dispatch dispatch;
  Errands shares; /* of a loose request, but for rank 0's */
} Exchange;

void exchange_init(Exchange *exchange, Server *server);

/* Takes over the graph, of which all shards have a copy. */
void exchange_start(Exchange *exchange, ShardConfig config, DerivedGraph derived, Graph graph,
                    Nodes tile_ends);

/* Some rank but rank 0 must be no clerk. */
static inline void exchange_start_dealing(Exchange *exchange, Rank clerks) {
  exchange->deals_lots = true;
  exchange->dispatch.clerks = clerks;
}

/* Empties the request; the caller then adds to `common` and `personal`. */
void exchange_begin(Exchange *exchange, RequestKind kind);

/* A request may have several parts, which a shard handles in turn without waiting for others. */
void exchange_begin_empty(Exchange *exchange);
void exchange_add(Exchange *exchange, RequestKind kind);

/* Has all ranks handle the request, and opens `readers` on their replies. */
void exchange_finish(Exchange *exchange);

/* The same, but rank 0 first does some other work, which must leave the exchange alone. */
void exchange_finish_during(Exchange *exchange, Action work, void *context);
void exchange_collect_reports(Exchange *exchange);

/* The first only on several ranks. */
void exchange_loosen(Exchange *exchange);
void exchange_tighten(Exchange *exchange);

/* Waits for these, and stocks memory meanwhile if no round is out. */
void exchange_await_idly(Exchange *exchange, const Errands *errands);

/* Before searches, splits or samples of this price, in this many pieces: if it is loose, sets how
 * many ranks will share them. */
void exchange_expect(Exchange *exchange, double price, size_t pieces);

/* Sorts a round's chores, dearest first, and gives them owners; those with NO_RANK are lots. */
void exchange_schedule(const Exchange *exchange, Chore *chores, size_t count, bool allows_lots);

/* Has the stop flags of all ranks in `flags`, but for those away on errands. */
void exchange_poll(Exchange *exchange);

/* Fails, with advice, unless trees of this total size fit in the ranks' memory. */
void exchange_require_memory(const Exchange *exchange, double bytes, const char *what,
                             const char *instead);

static inline Timeline *exchange_timeline(const Exchange *exchange, TimelineId timeline) {
  return &exchange->shard->timelines[timeline];
}

static inline Rank exchange_all_ranks(const Exchange *exchange) {
  return exchange->server->link.ranks;
}

/* Only a rank's first thread may claim, and several even out their rank's tasks themselves. */
static inline bool exchange_may_have_lots(const Exchange *exchange) {
  return exchange_all_ranks(exchange) > 1 && exchange->shard->config.threads == 1;
}

static inline size_t exchange_workers(const Exchange *exchange) {
  return (size_t)exchange_all_ranks(exchange) * exchange->shard->config.threads;
}

#endif
