/* The messages under a link's collectives. None of these fails an attempt. */
#ifndef DYNDIST_TRANSFER_H
#define DYNDIST_TRANSFER_H

#include "comm/transport/link.h"

/* Gives each rank its word of `told`, and fills `heard`. */
void transfer_words(Link *link);

/* Sends `out`, and receives each rank's `heard` bytes at its start. A null `in` discards them. */
void transfer_payloads(Link *link, const Payload *out, char *in);

void transfer_from(Link *link, Rank root, void *data, size_t bytes);

#endif
