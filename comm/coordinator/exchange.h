/* Rank 0's end of the protocol: one request to all shards, and a reply from each.
 *
 * A long request may be a mission, for which rank 0 does not wait. Meanwhile it serves light
 * requests alone, as if it were the only rank; the others hear of the changes when they are back.
 */
#ifndef DYNDIST_EXCHANGE_H
#define DYNDIST_EXCHANGE_H

#include "comm/server.h"
#include "comm/transport/message.h"

typedef struct {
  bool is_out;
  double patience; /* the dearest request that rank 0 serves alone meanwhile */
  Bytes *replies;  /* by rank */
  Bytes backlog;   /* a request of all that has changed meanwhile */
} Mission;

typedef struct {
  Server *server;
  Shard *shard;                      /* rank 0's own */
  Rank ranks;                        /* that serve now: 1 during a mission */
  Bytes common, *personal, *replies; /* the last two by rank */
  RequestShape shape;  /* of the request; where it reduces, each server fills its `least` */
  bool deals_lots;     /* there are ranks enough to spare rank 0 for that */
  Reader *readers;     /* by rank, over the replies */
  RankReport *reports; /* by rank */
  size_t walk_room;    /* for each shard and request */
  bool lacks_walks;    /* some shard has run out of it */
  bool stop_requested; /* by some rank's flag */
  Mission mission;
} Exchange;

/* Takes over the graph, and gives all shards a copy. */
void exchange_start(Exchange *exchange, Server *server, ShardConfig config, DerivedGraph derived,
                    Graph graph);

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

/* Sends the request as a mission. It must have lots, and no work for rank 0. */
void exchange_send_mission(Exchange *exchange, double patience);

/* Deals out a mission's lots. Rank 0 calls this every millisecond or so. */
void exchange_attend(Exchange *exchange);

/* Before a request of this price, which rank 0 could serve alone: has the others back, unless that
 * would be slower. */
void exchange_expect(Exchange *exchange, double price);

/* Opens `readers` on the last mission's replies. No request since it may have reduced. */
void exchange_finish_mission(Exchange *exchange);

/* Fails, with advice, unless trees of this total size fit in the ranks' memory. */
void exchange_require_memory(const Exchange *exchange, double bytes, const char *what,
                             const char *instead);

static inline Timeline *exchange_timeline(const Exchange *exchange, TimelineId timeline) {
  return &exchange->shard->timelines[timeline];
}

static inline size_t exchange_workers(const Exchange *exchange) {
  return (size_t)exchange->server->link.ranks * exchange->shard->config.threads;
}

#endif
