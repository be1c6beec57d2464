#include "comm/coordinator/scribe.h"

/* A chunk stays in cache, and is worth an errand. */
enum { CHUNK_BYTES = 1 << 18 };

void scribe_begin(Scribe *scribe, Exchange *exchange, const Names *names, Text text) {
  scribe->exchange = exchange;
  scribe->names = names;
  scribe->readable_end = text.end;
  while (text.end > text.at && text.end[-1] != '\n') text.end--;
  scribe->unread = text;
  scribe->next = scribe->count = 0;
  if (!scribe->chunk_bytes) scribe->chunk_bytes = CHUNK_BYTES;
}

/* A chunk takes along what is too short to pad it, so only the last can lack padding. */
static Text cut_text(Scribe *scribe) {
  Text text = scribe->unread;
  const char *last = text.at + MIN(scribe->chunk_bytes, text_length(text)) - 1;
  const char *end = (const char *)memchr(last, '\n', (size_t)(text.end - last)) + 1;
  if (text.end - end >= CHUNK_PADDING) text.end = end;
  scribe->unread.at = text.end;
  return text;
}

static Text padded(Scribe *scribe, Text text) {
  if (scribe->readable_end - text.end >= CHUNK_PADDING) return text;
  Bytes *copy = &scribe->padded;
  copy->count = 0;
  APPEND(*copy, text.at, text_length(text));
  EXTEND(*copy, text_length(text) + CHUNK_PADDING, 0);
  return (Text){copy->at, copy->at + text_length(text)};
}

static void read_here(void *context, size_t index, uint32_t thread) {
  (void)thread;
  Scribe *scribe = context;
  chunk_read(&scribe->chunks[index], scribe->names, scribe->texts[index]);
}

static void write_errand(void *context, uint32_t number, Errand *errand) {
  (void)number;
  const Draft *draft = context;
  Scribe *scribe = draft->scribe;
  PUT_ONE(errand->common, (RequestKind){REQUEST_READ});
  errand->cargo = &draft->cargo;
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
  Chunk *chunk = &((Draft *)context)->chunk;
  Reader reader = reply_reader(reply);
  chunk_clear(chunk);
  TAKE_VECTOR(&reader, chunk->ends);
  TAKE_VECTOR(&reader, chunk->detours);
  chunk->bytes = TAKE_ONE(&reader, size_t);
}

static size_t drafts_out(const Scribe *scribe) {
  return scribe->drafts_sent - scribe->drafts_taken;
}

/* A draft may wait for the one before, but for no other errand. */
static bool has_time_for_draft(const Scribe *scribe, Rank rank) {
  const Dispatch *dispatch = &scribe->exchange->dispatch;
  const Draft *last = &scribe->drafts[(scribe->drafts_sent - 1) % MOST_DRAFTS];
  return dispatch_is_free(dispatch, rank) || dispatch->duties[rank].errands == &last->errands;
}

static void send_ahead(Scribe *scribe) {
  Exchange *exchange = scribe->exchange;
  const Rank rank = exchange_all_ranks(exchange) - 1;
  while (exchange->is_loose && drafts_out(scribe) < MOST_DRAFTS && !text_is_empty(scribe->unread) &&
         has_time_for_draft(scribe, rank)) {
    Draft *draft = &scribe->drafts[scribe->drafts_sent++ % MOST_DRAFTS];
    draft->scribe = scribe;
    draft->text = cut_text(scribe);
    draft->cargo =
        (Cargo){padded(scribe, draft->text).at, text_length(draft->text) + CHUNK_PADDING};
    dispatch_post_to(&exchange->dispatch, &draft->errands,
                     (ErrandCalls){write_errand, read_reply, draft}, rank);
  }
}

/* The other rank begins on what follows meanwhile. */
static void read_with_threads(Scribe *scribe) {
  const uint32_t threads = scribe->exchange->shard->config.threads;
  while (scribe->count < MIN(threads, MOST_CHUNKS) && !text_is_empty(scribe->unread))
    scribe->texts[scribe->count++] = padded(scribe, cut_text(scribe));
  send_ahead(scribe);
  parallel_for(threads, scribe->count, read_here, scribe);
}

static Draft *await_draft(Scribe *scribe) {
  Draft *draft = &scribe->drafts[scribe->drafts_taken++ % MOST_DRAFTS];
  dispatch_await(&scribe->exchange->dispatch, &draft->errands);
  return draft;
}

void scribe_end(Scribe *scribe) {
  while (drafts_out(scribe)) await_draft(scribe);
}

static void take_draft(Scribe *scribe) {
  Draft *draft = await_draft(scribe);
  scribe->texts[scribe->count++] = draft->text;
  SWAP(Chunk, scribe->chunks[0], draft->chunk);
  send_ahead(scribe);
}

const Chunk *scribe_next(Scribe *scribe) {
  const size_t next = scribe->next;
  if (next && scribe->chunks[next - 1].bytes < text_length(scribe->texts[next - 1])) return NULL;
  if (next == scribe->count) {
    scribe->next = scribe->count = 0;
    (drafts_out(scribe) ? take_draft : read_with_threads)(scribe);
  }
  return scribe->count ? &scribe->chunks[scribe->next++] : NULL;
}
