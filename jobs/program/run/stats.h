/* The --stats report of "run" and "matrix", as docs/commands.md describes it. */
#ifndef DYNDIST_STATS_H
#define DYNDIST_STATS_H

#include "jobs/program/run/run.h"

void stats_write(Run *run);

#endif
