/* Hands a file's plain lines to the library as text, for other threads or ranks to parse. */
#ifndef DYNDIST_BULK_H
#define DYNDIST_BULK_H

#include "jobs/program/run/batch.h"

/* Zeroed at first. */
typedef struct {
  size_t bytes;      /* of the next text */
  uint64_t next_try; /* the line from which that is worth trying */
  uint64_t pause;    /* the lines that were last left out */
} Bulk;

/* In place of batch_read() and batch_answer(), where the next lines are plain: carries out fewer
 * than `limit` of them. Returns whether there were any. */
bool bulk_answer(Bulk *bulk, Stream *stream, uint64_t limit);

/* How many operations batch_read() should take if it has not. */
uint64_t bulk_pause(const Bulk *bulk, const Stream *stream);

#endif
