#include "comm/coordinator/exchange.h"

void exchange_loosen(Exchange *exchange) {
  exchange->is_loose = true;
  exchange->ranks = 1;
}

void exchange_tighten(Exchange *exchange) {
  if (!exchange->is_loose) return;
  dispatch_recall(&exchange->dispatch);
  exchange->is_loose = false;
  exchange->ranks = exchange_all_ranks(exchange);
}

/* A share must be worth more where a busy rank has to be waited for. Idle ones also cover a wrong
 * guess of the price. */
void exchange_expect(Exchange *exchange, double price, size_t pieces) {
  enum { IDLE_SHARE = 100000, IDLE_PIECES = 16, BUSY_SHARE = 5000000 };
  if (!exchange->is_loose) return;
  const double shares = dispatch_is_busy(&exchange->dispatch)
                            ? price / BUSY_SHARE
                            : MAX(price / IDLE_SHARE, (double)pieces / IDLE_PIECES);
  exchange->ranks = 1 + (Rank)MIN(shares, (double)MIN(pieces, exchange_all_ranks(exchange) - 1));
}

void exchange_schedule(const Exchange *exchange, Chore *chores, size_t count, bool allows_lots) {
  const Rank ranks = exchange_all_ranks(exchange);
  double *loads = NEW(double, ranks);
  if (!allows_lots || !exchange_may_have_lots(exchange))
    partition_schedule(chores, count, loads, ranks);
  else if (exchange->deals_lots)
    partition_schedule_with_lots(chores, count, loads, ranks);
  else
    partition_schedule_with_tail(chores, count, loads, ranks);
  release(loads);
}

void exchange_begin_empty(Exchange *exchange) {
  exchange->shape = (RequestShape){0};
  exchange->cargo = (Cargo){0};
  exchange->may_stock = true;
  exchange->common.count = 0;
  for (Rank rank = 0; rank < exchange_all_ranks(exchange); rank++)
    exchange->personal[rank].count = 0;
  PUT_ONE(&exchange->common, exchange->walk_room);
}

static bool changes_all_shards(RequestKind kind) {
  return kind == REQUEST_ADVANCE || kind == REQUEST_EDIT;
}

static bool suits_any_rank(RequestKind kind) {
  return kind == REQUEST_EXACT || kind == REQUEST_SPLIT || kind == REQUEST_SAMPLES;
}

void exchange_add(Exchange *exchange, RequestKind kind) {
  if (exchange->is_loose && changes_all_shards(kind))
    exchange->ranks = 1;
  else if (!suits_any_rank(kind))
    exchange_tighten(exchange);
  exchange->may_stock &= suits_any_rank(kind);
  PUT_ONE(&exchange->common, kind);
}

void exchange_begin(Exchange *exchange, RequestKind kind) {
  exchange_begin_empty(exchange);
  exchange_add(exchange, kind);
}

static void handle_own_share(void *context) {
  Exchange *exchange = context;
  server_handle(exchange->server, &exchange->common, &exchange->personal[0], exchange->cargo,
                &exchange->replies[0]);
}

static void exchange_with_all(Exchange *exchange, Action work, void *context) {
  Server *server = exchange->server;
  Link *link = &server->link;
  Failure failure = {.status = STATUS_OK};
  const Activity before = stopwatch_switch(&server->watch, ACTIVITY_WAIT);
  exchange->shape.claims_ahead = !exchange->deals_lots;
  link->calls->send_requests(link, &exchange->common, exchange->personal, exchange->cargo,
                             exchange->shape);
  stopwatch_switch(&server->watch, before);
  server->may_claim = exchange->shape.lots && !exchange->deals_lots;
  if (!work || attempt(link->heap, work, context, &failure))
    attempt(link->heap, handle_own_share, exchange, &failure);
  stopwatch_switch(&server->watch, ACTIVITY_WAIT);
  const Pastime pastime = {exchange->may_stock ? server_pass_time : NULL,
                           &(Idleness){.server = server, .failure = &failure}};
  link->calls->receive_replies(link, server->least.at, exchange->replies, pastime, &failure);
  stopwatch_switch(&server->watch, before);
  if (failure.status) fail_again(&failure);
}

/* Of the request: what follows the room for walks. */
static Cargo parts_of(const Exchange *exchange) {
  Reader reader = {exchange->common.at};
  TAKE(&reader, size_t, NULL);
  return (Cargo){reader.next, exchange->common.count - (size_t)(reader.next - exchange->common.at)};
}

static void write_share(void *context, uint32_t number, Errand *errand) {
  const Exchange *exchange = context;
  const Cargo parts = parts_of(exchange);
  APPEND(*errand->common, parts.at, parts.bytes);
  errand->personal = &exchange->personal[number + 1];
}

static void read_share(void *context, uint32_t number, Rank rank, Bytes *reply) {
  (void)rank;
  SWAP(Bytes, ((Exchange *)context)->replies[number + 1], *reply);
}

void exchange_await_idly(Exchange *exchange, const Errands *errands) {
  Dispatch *dispatch = &exchange->dispatch;
  const bool is_idle = !dispatch_is_busy(dispatch);
  while (errands->unfinished && is_idle && shard_stock(exchange->shard)) dispatch_attend(dispatch);
  dispatch_await(dispatch, errands);
}

/* While no round is out, the shares go to the last ranks, as they did before: those have the
 * scratch for them, and perhaps cached trees. But a dealer does not wait for one on an errand. */
static void exchange_loosely(Exchange *exchange, Action work, void *context) {
  Dispatch *dispatch = &exchange->dispatch;
  Errands *shares = &exchange->shares;
  const bool are_all_free = !dispatch_is_busy(dispatch);
  RESIZE(shares->owners, exchange->ranks - 1);
  for (Rank share = 1; share < exchange->ranks; share++) {
    const Rank rank = exchange_all_ranks(exchange) - exchange->ranks + share;
    const bool is_taken =
        exchange->deals_lots && dispatch->duties[rank].errands && !dispatch_is_free(dispatch, rank);
    shares->owners.at[share - 1] = are_all_free && !is_taken ? rank : NO_RANK;
  }
  dispatch->walk_room = exchange->walk_room;
  dispatch_post(dispatch, shares, true);
  if (work) work(context);
  /* A rank that is away would else get its share only when rank 0 has done its own. */
  if (are_all_free && !exchange->deals_lots) dispatch_await_dealing(dispatch, shares);
  handle_own_share(exchange);
  exchange_await_idly(exchange, shares);
  const Cargo parts = parts_of(exchange);
  if (parts.bytes && changes_all_shards(TAKE_ONE(&(Reader){(char *)parts.at}, RequestKind)))
    dispatch_announce(dispatch, parts.at, parts.bytes);
}

void exchange_finish_during(Exchange *exchange, Action work, void *context) {
  if (exchange->is_loose) {
    exchange_loosely(exchange, work, context);
  } else if (exchange->ranks > 1) {
    exchange_with_all(exchange, work, context);
  } else {
    if (work) work(context);
    handle_own_share(exchange);
  }
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    reply_note_flags(&exchange->replies[rank], &exchange->flags);
    exchange->readers[rank] = reply_reader(&exchange->replies[rank]);
  }
}

void exchange_finish(Exchange *exchange) { exchange_finish_during(exchange, NULL, NULL); }

/* Every reply has the flag. */
void exchange_poll(Exchange *exchange) {
  if (!exchange->dispatch.open) exchange_tighten(exchange);
  if (exchange->is_loose) exchange->ranks = 1;
  exchange_begin_empty(exchange);
  exchange_finish(exchange);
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

void exchange_init(Exchange *exchange, Server *server) {
  const Rank ranks = server->link.ranks;
  *exchange = (Exchange){.server = server, .shard = &server->shard, .ranks = ranks};
  exchange->personal = NEW(Bytes, ranks);
  exchange->replies = NEW(Bytes, ranks);
  exchange->shares = (Errands){.calls = {write_share, read_share, exchange}};
  dispatch_init(&exchange->dispatch, server, &exchange->flags);
  exchange->readers = NEW(Reader, ranks);
  exchange->reports = NEW(RankReport, ranks);
}

/* With none, rank 0 is no dealer. */
static Rank clerks_for(Rank ranks) {
  enum { WORTH_A_DEPOT = 16, WORTH_ANOTHER_AND_A_SCRIBE = 40, WORTH_A_SEARCHER = 56 };
  return (Rank)((ranks >= WORTH_A_DEPOT) + 2 * (ranks >= WORTH_ANOTHER_AND_A_SCRIBE) +
                (ranks >= WORTH_A_SEARCHER));
}

void exchange_start(Exchange *exchange, ShardConfig config, DerivedGraph derived, Graph graph,
                    Nodes tile_ends) {
  const Rank ranks = exchange->ranks;
  const LoadOrder order = {config,           derived,        graph.node_count,
                           graph.edge_count, graph.weighted, graph.directed};
  exchange_begin(exchange, REQUEST_LOAD);
  PUT_ONE(&exchange->common, order);
  PUT_VECTOR(&exchange->common, tile_ends);
  exchange->server->loaded = graph;
  exchange_finish(exchange);
  read_reports(exchange);
  if (clerks_for(ranks) && exchange_may_have_lots(exchange))
    exchange_start_dealing(exchange, clerks_for(ranks));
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
