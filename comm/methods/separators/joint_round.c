#include "comm/methods/separators/joint_round.h"

static void put_walk_limits(JointRound *round, const District *all, const Window *window,
                            Bytes *request) {
  RESIZE(round->queries, window->walks.count ? all->tickets.count : 0);
  Level *limits = message_add(request, round->queries.count, sizeof(Level));
  for (size_t i = 0; i < round->queries.count; i++) {
    const Walk *walk = window_walk_of(window, all->tickets.at[i]);
    limits[i] = walk ? walk->limit : 0;
    round->queries.at[i] = all->tickets.at[i] - (uint32_t)window->packed.count;
  }
}

static void put_tasks_of(JointRound *round, const Agenda *agenda, Rank owner, Bytes *message) {
  const size_t first = round->chores_sent.count;
  for (uint32_t i = 0; i < agenda->chores.count; i++)
    if (agenda->chores.at[i].owner == owner) PUSH(round->chores_sent, i);
  CellTask *tasks = message_add(message, round->chores_sent.count - first, sizeof *tasks);
  for (size_t i = first; i < round->chores_sent.count; i++)
    *tasks++ = *agenda_task(agenda, round->chores_sent.at[i]);
}

static void form_lots(JointRound *round, const Agenda *agenda) {
  double cost = 0;
  round->lot_starts.count = 0;
  PUSH(round->lot_starts, 0);
  for (uint32_t i = 0; i < round->chores_sent.count; i++) {
    const Chore *chore = &agenda->chores.at[round->chores_sent.at[i]];
    cost += chore->cost + chore->setup;
    if (cost * CLAIMS_IN_A_SHARE < agenda->fair_share && i + 1 < round->chores_sent.count) continue;
    PUSH(round->lot_starts, i + 1);
    cost = 0;
  }
}

static void put_tasks(JointRound *round, const Agenda *agenda, Exchange *exchange) {
  round->chores_sent.count = 0;
  put_tasks_of(round, agenda, NO_RANK, &exchange->common);
  form_lots(round, agenda);
  PUT_VECTOR(&exchange->common, round->lot_starts);
  for (Rank rank = 0; rank < exchange->ranks; rank++)
    put_tasks_of(round, agenda, rank, &exchange->personal[rank]);
}

/* For the chores sent from `first` on. Returns how many there were. */
static size_t note_reports(const JointRound *round, Tenancy *tenancy, Agenda *agenda, Rank rank,
                           size_t first) {
  size_t count;
  const CellReport *reports = TAKE(&tenancy->exchange->readers[rank], CellReport, &count);
  for (size_t i = 0; i < count; i++)
    tenancy_note_report(tenancy, agenda, agenda_task(agenda, round->chores_sent.at[first + i]),
                        rank, reports[i]);
  return count;
}

const Bytes *joint_round_run(JointRound *round, Tenancy *tenancy, Agenda *agenda,
                             const District *all, Window *window) {
  Exchange *exchange = tenancy->exchange;
  exchange_begin(exchange, REQUEST_CELLS);
  PUT_ONE(&exchange->common, agenda->order);
  put_walk_limits(round, all, window, &exchange->common);
  put_tasks(round, agenda, exchange);
  exchange->cargo = CARGO_OF(all->probes);
  exchange->shape = (RequestShape){.least_count = all->probes.count,
                                   .least_bytes = cells_sum_bytes(exchange->shard),
                                   .lots = round->lot_starts.count - 1};
  exchange_finish(exchange);

  size_t next = round->lot_starts.at[round->lot_starts.count - 1];
  for (Rank rank = 0; rank < exchange->ranks; rank++) {
    Reader *reader = &exchange->readers[rank];
    next += note_reports(round, tenancy, agenda, rank, next);
    for (uint32_t lot; (lot = TAKE_ONE(reader, uint32_t)) != NO_LOT;)
      note_reports(round, tenancy, agenda, rank, round->lot_starts.at[lot]);
    window_merge_walks(window, reader, round->queries.at);
  }
  return &exchange->server->least;
}
