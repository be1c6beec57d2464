/* The part of resume.c that other long commands share. */
#ifndef DYNDIST_RESUME_H
#define DYNDIST_RESUME_H

#include "jobs/program/run/run.h"

/* Fills in the run's identity. Loads the checkpoint if there is one to resume from, and checks it
 * against that. Changes no file. */
bool resume_load(Run *run, Checkpoint *saved);

/* Passes on the failure of a call that restores a checkpoint's state. */
void require_restored(const Run *run, dyndist_status status, const dyndist_error *error);

#endif
