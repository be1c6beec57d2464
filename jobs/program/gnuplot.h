/* Runs gnuplot, with no shell and none of the user's start-up files. */
#ifndef DYNDIST_GNUPLOT_H
#define DYNDIST_GNUPLOT_H

#include "jobs/program/output.h"

/* Fails unless gnuplot can draw the kind of file that this name asks for. */
void gnuplot_require(const char *path);

/* A script for such a file, of so many pixels. */
Bytes gnuplot_begin(const char *path, int width, int height);

/* Appends a short piece of it. A user's text goes through the next two instead. */
void gnuplot_add(Bytes *script, const char *format, ...) PRINTF_LIKE(2, 3);

/* Appends a string constant for any text. Each byte is an escape, so none can act as a command. */
void gnuplot_append_text(Bytes *script, const char *text);

/* The same for a file's name, without its folders, and without its beginning if it is long. */
void gnuplot_append_name(Bytes *script, const char *path);

/* Releases the script, and replaces the file's contents by the picture. The caller closes it. */
void gnuplot_draw(Bytes *script, Output *output);

#endif
