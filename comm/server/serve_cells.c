#include "comm/server/serve_cells.h"

/* Rank 0's dissection is the original. */
void serve_edits(Request *request) {
  size_t count;
  const Edit *edits = TAKE(&request->common, Edit, &count);
  cells_edit(request->shard, edits, count, request->server->link.rank == 0);
}

void serve_splits(Request *request) {
  size_t count;
  const SplitOrder *orders = TAKE(&request->personal, SplitOrder, &count);
  shard_expect_trees(request->shard, TAKE_ONE(&request->personal, Prospect));
  Edits edits = {0};
  cells_split(request->shard, orders, count,
              message_add(request->reply, count, sizeof(SplitReport)), &edits);
  PUT_VECTOR(request->reply, edits);
  RELEASE(edits);
}

/* An errand may come so late that the start is forgotten, and then finds nothing. */
void serve_scouting(Request *request) {
  const SplitOrder order = TAKE_ONE(&request->common, SplitOrder);
  ScoutedCell cell = {.place = order.place};
  cell.runs = TAKE(&request->common, Span, &cell.run_count);
  Scouting scouting = {.most_centers = order.most_centers};
  Timeline *timeline = &request->shard->timelines[TIMELINE_GRAPH];
  if (!timeline->oldest)
    cells_scout(request->shard, timeline_seek(timeline, 0, 0), cell, &scouting);
  PUT_ONE(request->reply, scouting.report);
  PUT_VECTOR(request->reply, scouting.edits);
  RELEASE(scouting.edits);
}

static void claim_lots(Request *request, CellRound round) {
  const CellTask *tasks = TAKE(&request->common, CellTask, NULL);
  const uint32_t *starts = TAKE(&request->common, uint32_t, NULL);
  for (uint32_t lot; request_take_lot(request, &lot);) {
    round.tasks = tasks + starts[lot];
    round.task_count = starts[lot + 1] - starts[lot];
    round.reports = message_add(request->reply, round.task_count, sizeof(CellReport));
    cells_serve(request->shard, &round);
  }
}

static void run_tasks(Request *request, CellRound *round) {
  RESIZE(request->server->least, round->probe_count * cells_sum_bytes(request->shard));
  round->sums = request->server->least.at;
  round->reports = message_add(request->reply, round->task_count, sizeof(CellReport));
  cells_begin_round(request->shard, round);
  cells_serve(request->shard, round);
}

void serve_joint_round(Request *request) {
  CellRound round = {.order = TAKE_ONE(&request->common, CellOrder),
                     .probes = request->cargo.at,
                     .probe_count = request->cargo.bytes / sizeof(CellProbe)};
  size_t limit_count;
  round.walk_limits = TAKE(&request->common, Level, &limit_count);
  if (!limit_count) round.walk_limits = NULL;
  round.tasks = TAKE(&request->personal, CellTask, &round.task_count);
  run_tasks(request, &round);
  claim_lots(request, round);
  request_put_walks(request);
}

static void ask_depot(Server *server, RequestKind kind, const LotOrder *lot, Cargo cargo) {
  Bytes *question = &server->question;
  question->count = 0;
  PUT_ONE(question, server->shard.walk_room);
  PUT_ONE(question, kind);
  PUT_ONE(question, lot->consignment);
  Failure failure = {.status = STATUS_OK};
  const Activity before = stopwatch_switch(&server->watch, ACTIVITY_WAIT);
  server->link.calls->ask(&server->link, lot->depot, question, cargo, &server->answer, &failure);
  stopwatch_switch(&server->watch, before);
  if (failure.status) fail_again(&failure);
}

static Waybill fetch_probes(Server *server, const LotOrder *lot, CellRound *round) {
  if (lot->consignment.tickets.first == lot->consignment.tickets.end) return (Waybill){0};
  ask_depot(server, REQUEST_FETCH, lot, (Cargo){0});
  round->probes = (const void *)server->answer.cargo.at;
  round->probe_count = server->answer.cargo.count / sizeof(CellProbe);
  Reader reader = reply_reader(&server->answer.message);
  return TAKE_ONE(&reader, Waybill);
}

void serve_lot(Request *request) {
  Server *server = request->server;
  const LotOrder lot = TAKE_ONE(&request->common, LotOrder);
  CellRound round = {.order = lot.order};
  CellTask *tasks = TAKE(&request->common, CellTask, &round.task_count);
  const Waybill waybill = fetch_probes(server, &lot, &round);
  round.order.is_shuffled = waybill.is_shuffled;
  if (lot.ends_early) round.order.end = round.order.start + waybill.last_time;
  for (CellTask *task = tasks; task < tasks + round.task_count; task++) {
    if (task->cell != round.order.outermost) continue;
    task->first = 0;
    task->end = (uint32_t)round.probe_count;
  }
  round.tasks = tasks;
  run_tasks(request, &round);
  if (round.probe_count) ask_depot(server, REQUEST_LOWER, &lot, CARGO_OF(server->least));
}

void serve_store(Request *request) {
  Server *server = request->server;
  const uint32_t bay = depot_store(&server->depot, TAKE_ONE(&request->common, uint32_t),
                                   &server->inbox.cargo, cells_sum_bytes(request->shard));
  PUT_ONE(request->reply, bay);
}

void serve_giving_back(Request *request) {
  const uint32_t bay = TAKE_ONE(&request->common, uint32_t);
  depot_give_back(&request->server->depot, bay, TAKE_ONE(&request->common, uint64_t),
                  request->reply);
}

void serve_fetch(Request *request) {
  Server *server = request->server;
  const Waybill waybill =
      depot_fetch(&server->depot, TAKE_ONE(&request->common, Consignment), &server->reply_cargo);
  PUT_ONE(request->reply, waybill);
}

void serve_lower(Request *request) {
  depot_lower(&request->server->depot, TAKE_ONE(&request->common, Consignment), request->cargo.at);
}

void serve_withdrawal(Request *request) {
  Server *server = request->server;
  const Cargo packed = depot_withdraw(&server->depot, TAKE_ONE(&request->common, Withdrawal),
                                      request->reply, &server->inbox.cargo);
  PUSH(server->reply_cargo, packed);
}
