/* Saves a run in a checkpoint, and goes on from one. */
#ifndef DYNDIST_RESUME_H
#define DYNDIST_RESUME_H

#include "jobs/program/run/run.h"

/* Fills in the run's identity. Loads the checkpoint if there is one to resume from, and checks it
 * against that. Changes no file. */
bool resume_load(Run *run, Checkpoint *saved);

/* Passes on the failure of a call that restores a checkpoint's state. */
void require_restored(const Run *run, dyndist_status status, const dyndist_error *error);

/* As resume_load(), and checks the output too. */
bool resume_prepare(Run *run, Checkpoint *saved);

/* Rebuilds the oracle's state as of the checkpoint. Returns false if asked to stop meanwhile. */
bool resume_replay(Run *run, const Checkpoint *saved);

/* The first saves the run's state as it is, and the second with so many bytes of output. The third
 * takes it from the stream. */
void resume_save_state(Run *run);
void resume_save_output(Run *run, uint64_t bytes);
void resume_save(Run *run);

static inline bool resume_is_due(const Run *run) {
  return machine_seconds() - run->last_checkpoint >= run->checkpoint_seconds;
}

/* Whether any rank has had the signal to stop. */
bool resume_wants_stop(const Run *run);

#endif
