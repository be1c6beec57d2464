/* Remarks to the user about an input. */
#ifndef DYNDIST_NOTES_H
#define DYNDIST_NOTES_H

#include "engine/io/lines.h"

typedef struct {
  void (*note)(void *context, const char *text); /* null: nobody listens */
  void *context;
} Listener;

/* Tells the listener, after the file's name and, unless it is 0, the line. */
void note_at(Listener listener, const Lines *lines, uint64_t line, const char *format, ...)
    PRINTF_LIKE(4, 5);

#endif
