#include "comm/coordinator/exchange.h"

enum { RANKS_WORTH_A_DEALER = 16 };

static void open_readers(Exchange *exchange, const Bytes *replies) {
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    exchange->readers[rank] = (Reader){replies[rank].at};
    const ReplyHeader header = TAKE_ONE(&exchange->readers[rank], ReplyHeader);
    exchange->stop_requested |= header.wants_stop;
    exchange->lacks_walks |= header.lacks_walks;
  }
}

static void send_requests(Exchange *exchange, const Bytes *common, RequestShape shape) {
  Server *server = exchange->server;
  const Activity before = stopwatch_switch(&server->watch, ACTIVITY_WAIT);
  server->link.calls->send_requests(&server->link, common, exchange->personal, shape);
  stopwatch_switch(&server->watch, before);
}

static void receive_replies(Exchange *exchange, Bytes *replies, Failure failure) {
  Server *server = exchange->server;
  const Activity before = stopwatch_switch(&server->watch, ACTIVITY_WAIT);
  server->link.calls->receive_replies(&server->link, server->least.at, replies, &failure);
  stopwatch_switch(&server->watch, before);
  if (failure.status) fail_again(&failure);
}

static void clear_personal(Exchange *exchange) {
  for (Rank rank = 0; rank < exchange->ranks; rank++) exchange->personal[rank].count = 0;
}

/* Waits for the others, and brings them to the present. */
static void end_mission(Exchange *exchange) {
  Mission *mission = &exchange->mission;
  if (!mission->is_out) return;
  mission->is_out = false;
  exchange->ranks = exchange->server->link.ranks;
  receive_replies(exchange, mission->replies, (Failure){.status = STATUS_OK});
  clear_personal(exchange);
  send_requests(exchange, &mission->backlog, (RequestShape){0});
  receive_replies(exchange, exchange->replies, (Failure){.status = STATUS_OK});
}

void exchange_begin_empty(Exchange *exchange) {
  exchange->shape = (RequestShape){0};
  exchange->common.count = 0;
  clear_personal(exchange);
  PUT_ONE(&exchange->common, exchange->walk_room);
}

static bool changes_all_shards(RequestKind kind) {
  return kind == REQUEST_ADVANCE || kind == REQUEST_EDIT;
}

void exchange_add(Exchange *exchange, RequestKind kind) {
  if (!changes_all_shards(kind) && kind != REQUEST_EXACT && kind != REQUEST_SPLIT)
    end_mission(exchange);
  PUT_ONE(&exchange->common, kind);
}

void exchange_begin(Exchange *exchange, RequestKind kind) {
  exchange_begin_empty(exchange);
  exchange_add(exchange, kind);
}

static void handle_own_share(void *context) {
  Exchange *exchange = context;
  server_handle(exchange->server, &exchange->common, &exchange->personal[0], &exchange->replies[0]);
}

static void exchange_with_others(Exchange *exchange, Action work, void *context) {
  Heap *heap = exchange->server->link.heap;
  Failure failure = {.status = STATUS_OK};
  send_requests(exchange, &exchange->common, exchange->shape);
  exchange->server->may_claim = exchange->shape.lots && !exchange->deals_lots;
  if (!work || attempt(heap, work, context, &failure))
    attempt(heap, handle_own_share, exchange, &failure);
  receive_replies(exchange, exchange->replies, failure);
}

static void add_to_backlog(Exchange *exchange) {
  Reader reader = {exchange->common.at};
  TAKE(&reader, size_t, NULL);
  const char *part = reader.next;
  const size_t size = exchange->common.count - (size_t)(part - exchange->common.at);
  if (size && changes_all_shards(TAKE_ONE(&reader, RequestKind)))
    APPEND(exchange->mission.backlog, part, size);
}

void exchange_finish_during(Exchange *exchange, Action work, void *context) {
  if (exchange->ranks > 1) {
    exchange_with_others(exchange, work, context);
  } else {
    if (work) work(context);
    handle_own_share(exchange);
  }
  if (exchange->mission.is_out) add_to_backlog(exchange);
  open_readers(exchange, exchange->replies);
}

void exchange_finish(Exchange *exchange) { exchange_finish_during(exchange, NULL, NULL); }

void exchange_send_mission(Exchange *exchange, double patience) {
  Mission *mission = &exchange->mission;
  send_requests(exchange, &exchange->common, exchange->shape);
  server_handle(exchange->server, &exchange->common, &exchange->personal[0], &mission->replies[0]);
  mission->is_out = true;
  mission->patience = patience;
  mission->backlog.count = 0;
  PUT_ONE(&mission->backlog, exchange->walk_room);
  exchange->ranks = 1;
}

static bool others_are_done(Exchange *exchange) {
  Link *link = &exchange->server->link;
  return link->calls->attend(link);
}

void exchange_attend(Exchange *exchange) {
  if (exchange->mission.is_out) others_are_done(exchange);
}

void exchange_expect(Exchange *exchange, double price) {
  if (exchange->mission.is_out && (price > exchange->mission.patience || others_are_done(exchange)))
    end_mission(exchange);
}

void exchange_finish_mission(Exchange *exchange) {
  end_mission(exchange);
  open_readers(exchange, exchange->mission.replies);
}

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
  exchange->mission.replies = NEW(Bytes, ranks);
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
