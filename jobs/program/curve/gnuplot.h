/* Runs gnuplot, with no shell and none of the user's start-up files. */
#ifndef DYNDIST_GNUPLOT_H
#define DYNDIST_GNUPLOT_H

#include "engine/base/vector.h"

/* Appends to `picture` what the script draws on standard output. If gnuplot is missing or fails,
 * fails with `status`, naming `path` and gnuplot's complaint. */
void gnuplot_run(const Bytes *script, Bytes *picture, const char *path, Status status);

/* Appends a string constant for any text. Each byte is an escape, so none can act as a command. */
void gnuplot_append_text(Bytes *script, const char *text);

#endif
