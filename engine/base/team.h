/* OpenMP ends the process if it cannot start a thread, so the threads are tried beforehand. */
#ifndef DYNDIST_TEAM_H
#define DYNDIST_TEAM_H

#include <stdint.h>

/* Fails the attempt unless a parallel region of `threads` can start now. Call it just before each
 * region; it costs nothing unless the team is larger than the calling thread's last. */
void team_require(uint32_t threads);

#endif
