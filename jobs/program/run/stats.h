/* The --stats report of "run", "matrix" and "impact", as docs/commands.md describes it. */
#ifndef DYNDIST_STATS_H
#define DYNDIST_STATS_H

#include "jobs/program/run/json_report.h"

void stats_write(Run *run);

/* The same with one more field, whose value `make` gives. That must not fail the attempt. */
void stats_write_with(Run *run, const char *key, json_t *(*make)(const void *context),
                      const void *context);

#endif
