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

static Rank ranks_of(const Dispatch *d) { return d->server->link.ranks; }

static bool may_take_lots(const Dispatch *d, const Errands *errands, Rank rank) {
  return !dispatch_is_clerk(d, rank) || (!errands->are_long && dispatch_is_depot(d, rank));
}

static uint32_t take_errand(const Dispatch *d, Errands *errands, Rank rank) {
  const uint32_t own = errands->firsts.at[rank];
  if (own != NO_ERRAND) {
    errands->firsts.at[rank] = errands->nexts.at[own];
    return own;
  }
  Indices *lots = &errands->lots;
  if (errands->lots_dealt == lots->count || !may_take_lots(d, errands, rank)) return NO_ERRAND;
  return rank % RANKS_PER_RUNNER ? lots->at[errands->lots_dealt++] : lots->at[--lots->count];
}

static bool has_dear_lot(const Dispatch *d, const Errands *errands, Rank rank) {
  return errands->lots_dealt < MIN(errands->dear_lots, errands->lots.count) &&
         rank % RANKS_PER_RUNNER && may_take_lots(d, errands, rank);
}

/* Sets the duty's errands to null if there are none for the rank. */
static void choose_errand(const Dispatch *d, Duty *duty, Rank rank) {
  for (int turn = 0; turn < 2; turn++)
    for (duty->errands = d->open; duty->errands; duty->errands = duty->errands->later)
      if ((turn || duty->errands->are_urgent || has_dear_lot(d, duty->errands, rank)) &&
          (duty->number = take_errand(d, duty->errands, rank)) != NO_ERRAND)
        return;
}

static void deal_to(Dispatch *d, Rank rank, size_t tolerated_news) {
  Duty *duty = &d->duties[rank];
  const size_t unheard = d->news.count - duty->heard;
  choose_errand(d, duty, rank);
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
  reply_note_flags(&d->reply, d->flags);
  if (!done.errands) return true;
  done.errands->calls.read(done.errands->calls.context, done.number, rank, &d->reply);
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

bool dispatch_lacks_work(const Dispatch *d) {
  const Rank workers = ranks_of(d) - 1;
  return !dispatch_is_busy(d) || 3 * (workers - d->away) > workers;
}

void dispatch_announce(Dispatch *d, const char *parts, size_t size) {
  if (d->news.count + size > d->news.room) {
    dispatch_recall(d);
    RESERVE(d->news, MAX(size, NEWS_BYTES));
  }
  APPEND(d->news, parts, size);
  dispatch_attend(d);
  deal(d, STALE_BYTES);
}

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
