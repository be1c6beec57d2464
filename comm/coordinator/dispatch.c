#include "comm/coordinator/dispatch.h"

#define NO_ERRAND UINT32_MAX

enum {
  STALE_BYTES = 1 << 19, /* of unheard news, for which an idle rank gets an errand */
  NEWS_BYTES = 1 << 26,  /* once the news is this long, all must hear it, and it is dropped */
  RANKS_PER_RUNNER = 8,  /* a runner takes cheap lots first, so it is soon free for urgent ones */
};

void dispatch_init(Dispatch *dispatch, Server *server, ReplyHeader *flags) {
  *dispatch = (Dispatch){.server = server, .duties = NEW(Duty, server->link.ranks), .flags = flags};
}

void errands_release(Errands *errands) {
  RELEASE(errands->owners);
  RELEASE(errands->costs);
  RELEASE(errands->firsts);
  RELEASE(errands->nexts);
  RELEASE(errands->lots);
}

static Rank ranks_of(const Dispatch *d) { return d->server->link.ranks; }

static bool may_take_lots(const Dispatch *d, const Errands *errands, Rank rank) {
  if (!dispatch_is_clerk(d, rank)) return true;
  if (errands->shun_clerks) return false;
  return dispatch_is_depot(d, rank) ? rank != d->thronged || dispatch_depots(d) == 1
                                    : rank == dispatch_searcher(d);
}

static bool is_runner(const Dispatch *d, Rank rank) {
  if (rank % RANKS_PER_RUNNER) return false;
  const Errands *errands = d->open;
  while (errands && !errands->are_last) errands = errands->later;
  return !errands;
}

static uint32_t take_errand(const Dispatch *d, Errands *errands, Rank rank) {
  const uint32_t own = errands->firsts.at[rank];
  if (own != NO_ERRAND) {
    errands->firsts.at[rank] = errands->nexts.at[own];
    return own;
  }
  Indices *lots = &errands->lots;
  return is_runner(d, rank) ? lots->at[--lots->count] : lots->at[errands->lots_dealt++];
}

/* The greater, the sooner its next lot must start: rank 0 still has this and all later aftermaths
 * before it, once that lot has ended. */
static double lead_of(const Errands *errands, double earlier_aftermaths) {
  return errands->costs.at[errands->lots.at[errands->lots_dealt]].unlucky - earlier_aftermaths;
}

/* Null if none has work for the rank. What no other rank can do goes before all lots that are not
 * urgent, lest it pile up for the end. A runner keeps to their order. */
static Errands *most_pressing(const Dispatch *d, Rank rank) {
  Errands *best = NULL;
  double aftermaths = 0, best_lead = 0;
  for (Errands *errands = d->open; errands;
       aftermaths += errands->aftermath, errands = errands->later) {
    if (errands->firsts.at[rank] != NO_ERRAND) return errands;
    if (errands->lots_dealt == errands->lots.count || !may_take_lots(d, errands, rank)) continue;
    if (errands->are_urgent || !errands->costs.count) return errands;
    if (best && (is_runner(d, rank) || lead_of(errands, aftermaths) <= best_lead)) continue;
    best = errands;
    best_lead = lead_of(errands, aftermaths);
  }
  return best;
}

static void deal_to(Dispatch *d, Rank rank, size_t tolerated_news) {
  Duty *duty = &d->duties[rank];
  const size_t unheard = d->news.count - duty->heard;
  duty->errands = most_pressing(d, rank);
  if (duty->errands) duty->number = take_errand(d, duty->errands, rank);
  if (!duty->errands && unheard <= tolerated_news) return;

  d->common.count = 0;
  PUT_ONE(&d->common, d->walk_room);
  Errand errand = {
      {unheard ? d->news.at + duty->heard : NULL, unheard}, &d->common, &(Bytes){0}, NULL, 0};
  if (duty->errands)
    duty->errands->calls.write(duty->errands->calls.context, duty->number, &errand);
  const Activity before = stopwatch_switch(&d->server->watch, ACTIVITY_WAIT);
  Link *link = &d->server->link;
  link->calls->send_errand(link, rank, &errand);
  stopwatch_switch(&d->server->watch, before);
  duty->heard = d->news.count;
  duty->is_away = true;
  d->away++;
}

static void deal(Dispatch *d, size_t tolerated_news) {
  for (Rank rank = 1; rank < ranks_of(d) && d->away + 1 < ranks_of(d); rank++)
    if (!d->duties[rank].is_away) deal_to(d, rank, tolerated_news);
}

static void close_errands(Dispatch *d, const Errands *errands) {
  Errands **link = &d->open;
  while (*link != errands) link = &(*link)->later;
  *link = errands->later;
}

/* Returns whether a reply has come. Its rank gets the next errand before the reply is read. */
static bool take_reply(Dispatch *d, bool waits) {
  if (!d->away) return false;
  Link *link = &d->server->link;
  Failure failure = {.status = STATUS_OK};
  const Activity before = stopwatch_switch(&d->server->watch, ACTIVITY_WAIT);
  const Rank rank = link->calls->receive_errand(link, waits, &d->reply, &failure);
  stopwatch_switch(&d->server->watch, before);
  if (failure.status) fail_again(&failure);
  if (rank == NO_RANK) return false;
  const Duty done = d->duties[rank];
  d->duties[rank].is_away = false;
  d->away--;
  deal_to(d, rank, STALE_BYTES);
  reply_note_flags(&d->reply.message, d->flags);
  if (!done.errands) return true;
  done.errands->calls.read(done.errands->calls.context, done.number, rank, &d->reply.message);
  if (!--done.errands->unfinished) close_errands(d, done.errands);
  return true;
}

static void sort_by_owners(Errands *errands, Rank ranks) {
  const uint32_t *owners = errands->owners.at, count = (uint32_t)errands->owners.count;
  errands->firsts.count = errands->lots.count = errands->lots_dealt = 0;
  EXTEND(errands->firsts, ranks, 0xff);
  RESIZE(errands->nexts, count);
  for (uint32_t number = count; number-- > 0;) {
    if (owners[number] == NO_RANK) continue;
    errands->nexts.at[number] = errands->firsts.at[owners[number]];
    errands->firsts.at[owners[number]] = number;
  }
  for (uint32_t number = 0; number < count; number++)
    if (owners[number] == NO_RANK) PUSH(errands->lots, number);
}

void dispatch_post(Dispatch *d, Errands *errands, bool are_urgent) {
  if (!errands->owners.count) return;
  sort_by_owners(errands, ranks_of(d));
  errands->are_urgent = are_urgent;
  errands->unfinished = errands->owners.count;
  Errands **link = &d->open;
  while (!are_urgent && *link) link = &(*link)->later;
  errands->later = *link;
  *link = errands;
  deal(d, STALE_BYTES);
}

void dispatch_post_to(Dispatch *d, Errands *errands, ErrandCalls calls, Rank rank) {
  errands->calls = calls;
  RESIZE(errands->owners, 1);
  errands->owners.at[0] = rank;
  dispatch_post(d, errands, true);
}

bool dispatch_is_busy(const Dispatch *d) {
  const Errands *errands = d->open;
  while (errands && errands->are_urgent) errands = errands->later;
  return errands;
}

double dispatch_backlog(const Dispatch *d) {
  double cost = 0;
  for (const Errands *errands = d->open; errands; errands = errands->later)
    for (size_t i = errands->lots_dealt; errands->costs.count && i < errands->lots.count; i++)
      cost += errands->costs.at[errands->lots.at[i]].expected;
  for (const Duty *duty = d->duties; duty < d->duties + ranks_of(d); duty++)
    if (duty->is_away && duty->errands && duty->errands->costs.count)
      cost += duty->errands->costs.at[duty->number].expected / 2;
  return cost;
}

bool dispatch_lacks_work(const Dispatch *d) {
  const Rank workers = ranks_of(d) - 1;
  return !dispatch_is_busy(d) || 3 * (workers - d->away) > workers;
}

void dispatch_announce(Dispatch *d, const char *parts, size_t size) {
  if (d->news.count + size > d->news.room) {
    if (d->news.count) dispatch_recall(d);
    RESERVE(d->news, MAX(size, NEWS_BYTES));
  }
  APPEND(d->news, parts, size);
  dispatch_attend(d);
  deal(d, STALE_BYTES);
}

void dispatch_spread_news(Dispatch *d) { deal(d, 0); }

void dispatch_attend(Dispatch *d) {
  while (take_reply(d, false)) continue;
}

void dispatch_await(Dispatch *d, const Errands *errands) {
  while (errands->unfinished) take_reply(d, true);
}

void dispatch_await_dealing(Dispatch *d, const Errands *errands) {
  for (Rank rank = 1; rank < ranks_of(d); rank++)
    while (errands->unfinished && errands->firsts.at[rank] != NO_ERRAND) take_reply(d, true);
}

void dispatch_await_shortage(Dispatch *d, const Errands *errands) {
  while (errands->lots.count - errands->lots_dealt > ranks_of(d)) take_reply(d, true);
}

void dispatch_recall(Dispatch *d) {
  do deal(d, 0);
  while (take_reply(d, true));
  d->news.count = 0;
  for (Rank rank = 1; rank < ranks_of(d); rank++) d->duties[rank].heard = 0;
}
