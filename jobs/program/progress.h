/* The part of progress.c that other long commands share. */
#ifndef DYNDIST_PROGRESS_H
#define DYNDIST_PROGRESS_H

#include "jobs/program/run/run.h"

/* Shares are of the whole work, of which some may have been done before this process. */
void progress_start_at(Run *run, double share);

/* Shows what is done and the time left, if a line is due. */
void progress_print(Run *run, double share, const char *format, ...) PRINTF_LIKE(3, 4);

void progress_warn_of_idle_updates(const Run *run);

#endif
