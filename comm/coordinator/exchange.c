#include "comm/coordinator/exchange.h"

enum { RANKS_WORTH_A_DEALER = 16 };

void exchange_begin_empty(Exchange *exchange) {
  exchange->shape = (RequestShape){0};
  exchange->common.count = 0;
  for (Rank rank = 0; rank < exchange->ranks; rank++) exchange->personal[rank].count = 0;
  PUT_ONE(&exchange->common, exchange->walk_room);
}

void exchange_add(Exchange *exchange, RequestKind kind) { PUT_ONE(&exchange->common, kind); }

void exchange_begin(Exchange *exchange, RequestKind kind) {
  exchange_begin_empty(exchange);
  exchange_add(exchange, kind);
}

static void handle_own_share(void *context) {
  Exchange *exchange = context;
  server_handle(exchange->server, &exchange->common, &exchange->personal[0], &exchange->replies[0]);
}

static void exchange_with_others(Exchange *exchange, Action work, void *context) {
  Server *server = exchange->server;
  Link *link = &server->link;
  Failure failure = {.status = STATUS_OK};
  const Activity before = stopwatch_switch(&server->watch, ACTIVITY_WAIT);
  link->calls->send_requests(link, &exchange->common, exchange->personal, exchange->shape);
  stopwatch_switch(&server->watch, before);
  if (!work || attempt(link->heap, work, context, &failure))
    attempt(link->heap, handle_own_share, exchange, &failure);
  stopwatch_switch(&server->watch, ACTIVITY_WAIT);
  if (exchange->shape.lots) link->calls->deal_lots(link, (uint32_t)exchange->shape.lots);
  link->calls->reduce_least(link, failure.status ? NULL : server->least.at, exchange->shape);
  link->calls->receive_replies(link, exchange->replies, &failure);
  stopwatch_switch(&server->watch, before);
  if (failure.status) fail_again(&failure);
}

void exchange_finish_during(Exchange *exchange, Action work, void *context) {
  const Link *link = &exchange->server->link;
  if (link->ranks > 1) {
    exchange_with_others(exchange, work, context);
  } else {
    if (work) work(context);
    handle_own_share(exchange);
  }
  for (Rank rank = 0; rank < link->ranks; rank++) {
    exchange->readers[rank] = (Reader){exchange->replies[rank].at};
    const ReplyHeader header = TAKE_ONE(&exchange->readers[rank], ReplyHeader);
    exchange->stop_requested |= header.wants_stop;
    exchange->lacks_walks |= header.lacks_walks;
  }
}

void exchange_finish(Exchange *exchange) { exchange_finish_during(exchange, NULL, NULL); }

static void read_reports(Exchange *exchange) {
  for (Rank rank = 0; rank < exchange->ranks; rank++)
    exchange->reports[rank] = TAKE_ONE(&exchange->readers[rank], RankReport);
}

void exchange_collect_reports(Exchange *exchange) {
  exchange_begin(exchange, REQUEST_REPORT);
  exchange_finish(exchange);
  read_reports(exchange);
}

void exchange_start(Exchange *exchange, Server *server, ShardConfig config, DerivedGraph derived,
                    Graph graph) {
  const Rank ranks = server->link.ranks;
  *exchange = (Exchange){.server = server, .shard = &server->shard, .ranks = ranks};
  exchange->personal = NEW(Bytes, ranks);
  exchange->replies = NEW(Bytes, ranks);
  exchange->readers = NEW(Reader, ranks);
  exchange->reports = NEW(RankReport, ranks);
  const LoadOrder order = {config,           derived,        graph.node_count,
                           graph.edge_count, graph.weighted, graph.directed};
  exchange_begin(exchange, REQUEST_LOAD);
  PUT_ONE(&exchange->common, order);
  if (ranks > 1) {
    PUT_VECTOR(&exchange->common, graph.adjacency);
    PUT_VECTOR(&exchange->common, graph.block_counts);
    PUT_VECTOR(&exchange->common, graph.heads);
    for (Direction way = 0; way < graph_directions(&graph); way++)
      PUT_VECTOR(&exchange->common, graph.weights[way]);
  }
  server->loaded = graph;
  exchange_finish(exchange);
  read_reports(exchange);
  RELEASE(exchange->common);
  /* Only a rank's first thread may claim, and several even out their rank's tasks themselves. */
  exchange->deals_lots = ranks >= RANKS_WORTH_A_DEALER && exchange->shard->config.threads == 1;
}

void exchange_require_memory(const Exchange *exchange, double bytes, const char *what,
                             const char *instead) {
  const double share = bytes / exchange->ranks;
  for (Rank rank = 0; rank < exchange->ranks; rank++)
    if (share > (double)exchange->reports[rank].tree_memory)
      fail(STATUS_RESOURCES,
           "%s would need about %s per rank, but --memory is %s; raise it, add ranks, or try %s",
           what, size_text(share).text, size_text((double)exchange->reports[rank].tree_memory).text,
           instead);
}
