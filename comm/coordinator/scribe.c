#include "comm/coordinator/scribe.h"

/* A passage stays in cache, and is worth an errand. */
enum { PASSAGE_BYTES = 1 << 18 };

void scribe_begin(Scribe *scribe, Exchange *exchange, const Names *names, Text text) {
  scribe->exchange = exchange;
  scribe->names = names;
  scribe->readable_end = text.end;
  while (text.end > text.at && text.end[-1] != '\n') text.end--;
  scribe->unread = text;
  scribe->next = scribe->count = 0;
  if (!scribe->passage_bytes) scribe->passage_bytes = PASSAGE_BYTES;
}

/* A passage takes along what is too short to pad it, so only the last can lack padding. */
static Text cut_text(Scribe *scribe) {
  Text text = scribe->unread;
  const char *last = text.at + MIN(scribe->passage_bytes, text_length(text)) - 1;
  const char *end = (const char *)memchr(last, '\n', (size_t)(text.end - last)) + 1;
  if (text.end - end >= PASSAGE_PADDING) text.end = end;
  scribe->unread.at = text.end;
  return text;
}

static Text copy_padded(Bytes *copy, Text text) {
  copy->count = 0;
  APPEND(*copy, text.at, text_length(text));
  EXTEND(*copy, text_length(text) + PASSAGE_PADDING, 0);
  return (Text){copy->at, copy->at + text_length(text)};
}

static void read_here(void *context, size_t index, uint32_t thread) {
  (void)thread;
  Scribe *scribe = context;
  passage_read(&scribe->passages[index], scribe->names, scribe->texts[index]);
}

static void read_with_threads(Scribe *scribe) {
  const uint32_t threads = scribe->exchange->shard->config.threads;
  while (scribe->count < MIN(threads, MOST_PASSAGES) && !text_is_empty(scribe->unread)) {
    const Text text = cut_text(scribe);
    scribe->texts[scribe->count++] = scribe->readable_end - text.end < PASSAGE_PADDING
                                         ? copy_padded(&scribe->padded, text)
                                         : text;
  }
  parallel_for(threads, scribe->count, read_here, scribe);
}

static void write_errand(void *context, uint32_t number, Errand *errand) {
  (void)number;
  Scribe *scribe = context;
  PUT_ONE(errand->common, (RequestKind){REQUEST_READ});
  scribe->cargo = CARGO_OF(scribe->sent_text);
  errand->cargo = &scribe->cargo;
  errand->cargo_parts = 1;
  /* A node keeps its name, so old names only miss the newer nodes. */
  enum { NEW_PARTS = 64 };
  const Names *names = scribe->names;
  const bool sends_names = names_count(names) - scribe->names_sent > scribe->names_sent / NEW_PARTS;
  PUT_ONE(errand->common, sends_names);
  if (!sends_names) return;
  scribe->names_sent = names_count(names);
  PUT_VECTOR(errand->common, names->by_small_number);
  message_put(errand->common, names->by_number.entries, names->by_number.room, sizeof(TableEntry));
}

static void read_reply(void *context, uint32_t number, Rank rank, Bytes *reply) {
  (void)number, (void)rank;
  Passage *passage = &((Scribe *)context)->sent;
  Reader reader = reply_reader(reply);
  passage_clear(passage);
  TAKE_VECTOR(&reader, passage->ends);
  TAKE_VECTOR(&reader, passage->detours);
  passage->bytes = TAKE_ONE(&reader, size_t);
}

static void send_next(Scribe *scribe) {
  Exchange *exchange = scribe->exchange;
  const Rank last = exchange_all_ranks(exchange) - 1;
  if (!exchange->is_loose || text_is_empty(scribe->unread) ||
      !dispatch_is_free(&exchange->dispatch, last))
    return;
  scribe->sent_part = cut_text(scribe);
  copy_padded(&scribe->sent_text, scribe->sent_part);
  dispatch_post_to(&exchange->dispatch, &scribe->errands,
                   (ErrandCalls){write_errand, read_reply, scribe}, last);
}

void scribe_end(Scribe *scribe) {
  dispatch_await(&scribe->exchange->dispatch, &scribe->errands);
  scribe->sent_part = (Text){0};
}

static void take_sent(Scribe *scribe) {
  scribe->texts[scribe->count++] = scribe->sent_part;
  scribe_end(scribe);
  SWAP(Passage, scribe->passages[0], scribe->sent);
}

const Passage *scribe_next(Scribe *scribe) {
  const size_t next = scribe->next;
  if (next && scribe->passages[next - 1].bytes < text_length(scribe->texts[next - 1])) return NULL;
  if (next == scribe->count) {
    scribe->next = scribe->count = 0;
    (text_is_empty(scribe->sent_part) ? read_with_threads : take_sent)(scribe);
    send_next(scribe);
  }
  return scribe->count ? &scribe->passages[scribe->next++] : NULL;
}
