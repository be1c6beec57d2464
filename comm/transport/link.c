#include "comm/transport/transfer.h"

#define HAS_FAILED UINT64_MAX /* in place of a rank's word */

static void tell_all(Link *link, uint64_t word) {
  for (Rank rank = 0; rank < link->ranks; rank++) link->told[rank] = word;
}

/* Returns whether any rank has failed. `failure` is then that of the first. */
static bool swap_words(Link *link, Failure *failure) {
  const Activity before = stopwatch_switch(&link->watch, ACTIVITY_WAIT);
  transfer_words(link);
  Rank failed = 0;
  while (failed < link->ranks && link->heard[failed] != HAS_FAILED) failed++;
  if (failed < link->ranks) transfer_from(link, failed, failure, sizeof *failure);
  stopwatch_switch(&link->watch, before);
  return failed < link->ranks;
}

static void begin_collective(Link *link) {
  Failure failure;
  if (!swap_words(link, &failure)) return;
  link->has_shared_failure = true;
  fail_again(&failure);
}

void link_share_failure(Link *link, Failure *failure) {
  if (link->ranks > 1 && !link->has_shared_failure) {
    tell_all(link, HAS_FAILED);
    swap_words(link, failure);
  }
  link->has_shared_failure = false;
}

static void transfer(Link *link, const Payload *out, char *in) {
  const Activity before = stopwatch_switch(&link->watch, ACTIVITY_WAIT);
  transfer_payloads(link, out, in);
  stopwatch_switch(&link->watch, before);
}

void inbox_release(Inbox *inbox) {
  RELEASE(inbox->starts);
  RELEASE(inbox->room);
}

typedef struct {
  Inbox *inbox;
  const size_t *starts;
  Rank ranks;
  size_t bytes; /* that it must hold itself */
} Fitting;

/* What the inbox holds is not worth copying. */
static void fit_inbox(void *context) {
  const Fitting *f = context;
  Inbox *inbox = f->inbox;
  inbox->starts.count = 0;
  APPEND(inbox->starts, f->starts, (size_t)f->ranks + 1);
  if (f->bytes > inbox->room.room) RELEASE(inbox->room);
  inbox->at = RESERVE(inbox->room, f->bytes);
}

static void keep_own(Inbox *in, Payload own) {
  fit_inbox(&(Fitting){in, (size_t[]){0, own.bytes}, 1, 0});
  if (own.bytes) in->at = own.at;
}

void link_all_to_all(Link *link, const Payload *out, Inbox *in) {
  if (link->ranks == 1) {
    keep_own(in, *out);
    return;
  }
  for (Rank rank = 0; rank < link->ranks; rank++) link->told[rank] = out[rank].bytes;
  begin_collective(link);
  link->starts[0] = 0;
  for (Rank rank = 0; rank < link->ranks; rank++)
    link->starts[rank + 1] = link->starts[rank] + link->heard[rank];
  const Payload own = out[link->rank];
  const size_t bytes = link->starts[link->ranks];
  Fitting fitting = {in, link->starts, link->ranks, bytes > own.bytes ? bytes : 0};
  Failure failure;
  const bool fits = attempt(current_heap(), fit_inbox, &fitting, &failure);
  transfer(link, out, fits ? in->room.at : NULL);
  if (!fits) fail_again(&failure);
  if (own.bytes && fitting.bytes)
    memcpy(in->room.at + link->starts[link->rank], own.at, own.bytes);
  else if (own.bytes)
    in->at = own.at;
}

static void send_to_first(Link *link, Rank receivers, Payload own, Inbox *in) {
  for (Rank rank = 0; link->ranks > 1 && rank < link->ranks; rank++)
    link->payloads[rank] = rank < receivers ? own : (Payload){0};
  link_all_to_all(link, link->ranks > 1 ? link->payloads : &own, in);
}

void link_all_gather(Link *link, Payload own, Inbox *in) {
  send_to_first(link, link->ranks, own, in);
}

void link_gather(Link *link, Payload own, Inbox *in) { send_to_first(link, 1, own, in); }

/* Returns all ranks' words. */
static const uint64_t *share_word(Link *link, const uint64_t *word) {
  assert(*word != HAS_FAILED);
  if (link->ranks == 1) return word;
  tell_all(link, *word);
  begin_collective(link);
  return link->heard;
}

uint64_t link_broadcast_word(Link *link, uint64_t word) { return *share_word(link, &word); }

uint64_t link_sum(Link *link, uint64_t word) {
  const uint64_t *words = share_word(link, &word);
  uint64_t sum = 0;
  for (Rank rank = 0; rank < link->ranks; rank++) sum += words[rank];
  return sum;
}

uint64_t link_least(Link *link, uint64_t word) {
  word = MIN(word, HAS_FAILED - 1);
  const uint64_t *words = share_word(link, &word);
  uint64_t least = word;
  for (Rank rank = 0; rank < link->ranks; rank++) least = MIN(least, words[rank]);
  return least;
}

void link_broadcast(Link *link, void *data, size_t bytes) {
  if (link->ranks == 1) return;
  share_word(link, &(uint64_t){0});
  const Activity before = stopwatch_switch(&link->watch, ACTIVITY_WAIT);
  transfer_from(link, 0, data, bytes);
  stopwatch_switch(&link->watch, before);
}

static void all_gather_in_place(void *context, void *array, Span own) {
  Link *link = context;
  const uint64_t *starts = share_word(link, &(uint64_t){own.first});
  for (Rank rank = 0; rank < link->ranks; rank++) {
    link->starts[rank] = starts[rank];
    link->payloads[rank] = (Payload){(char *)array + own.first, span_length(own)};
  }
  share_word(link, &(uint64_t){span_length(own)});
  transfer(link, link->payloads, array);
}

Communicator link_communicator(Link *link, uint32_t threads) {
  return (Communicator){threads, link->rank, link->ranks,
                        link->ranks > 1 ? all_gather_in_place : NULL, link};
}
