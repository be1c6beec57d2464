/* Cuts a text of operations into chunks, and has them read ahead of the feed: by rank 0's
 * threads, or, while the exchange is loose, by the last rank while the feed takes those before. */
#ifndef DYNDIST_SCRIBE_H
#define DYNDIST_SCRIBE_H

#include "comm/coordinator/exchange.h"
#include "engine/io/chunk.h"

enum { MOST_CHUNKS = 16, MOST_DRAFTS = 2 };

typedef struct Scribe Scribe;

/* A chunk that the other rank reads. */
typedef struct {
  Scribe *scribe;
  Text text;
  Cargo cargo;
  Errands errands;
  Chunk chunk;
} Draft;

/* Zeroed at first. */
struct Scribe {
  Exchange *exchange;
  const Names *names;
  size_t chunk_bytes; /* 0 for the usual; no answer depends on it */
  Text unread;        /* of whole lines */
  const char *readable_end;
  Bytes padded; /* a copy of the last chunk's text */

  Text texts[MOST_CHUNKS];
  Chunk chunks[MOST_CHUNKS];
  size_t next, count;

  Draft drafts[MOST_DRAFTS]; /* in a ring */
  uint64_t drafts_sent, drafts_taken;
  Node names_sent; /* their count then */
};

/* The other rank is sent the text from where it lies. It must stay until scribe_end(), or after a
 * failure until the link's finish_sending(). */
void scribe_begin(Scribe *scribe, Exchange *exchange, const Names *names, Text text);

/* Valid until the next call. Null at the end of the text, or once a line has been left unread. */
const Chunk *scribe_next(Scribe *scribe);

/* Waits for what the other rank has, and drops it. */
void scribe_end(Scribe *scribe);

#endif
