/* Cuts a text of operations into passages, and has them read ahead of the feed: by rank 0's
 * threads, or, while the exchange is loose, by the last rank while the feed takes the one before.
 */
#ifndef DYNDIST_SCRIBE_H
#define DYNDIST_SCRIBE_H

#include "comm/coordinator/exchange.h"
#include "engine/io/passage.h"

enum { MOST_PASSAGES = 16 };

/* Zeroed at first. */
typedef struct {
  Exchange *exchange;
  const Names *names;
  size_t passage_bytes; /* 0 for the usual; no answer depends on it */
  Text unread;          /* of whole lines */
  const char *readable_end;
  Bytes padded; /* a copy of the last passage's text */

  Text texts[MOST_PASSAGES];
  Passage passages[MOST_PASSAGES];
  size_t next, count;

  Text sent_part;  /* empty unless the other rank has it */
  Bytes sent_text; /* a padded copy, which outlasts a failed call */
  Passage sent;
  Errands errands;
  Cargo cargo;
  Node names_sent; /* their count then */
} Scribe;

void scribe_begin(Scribe *scribe, Exchange *exchange, const Names *names, Text text);

/* Valid until the next call. Null at the end of the text, or once a line has been left unread. */
const Passage *scribe_next(Scribe *scribe);

/* Waits for what the other rank has, and drops it. */
void scribe_end(Scribe *scribe);

#endif
