/* What this process may use of its machine, and what it has used. */
#ifndef DYNDIST_MACHINE_H
#define DYNDIST_MACHINE_H

#include "engine/base/allowance.h"

double machine_seconds(void);

/* For less than a second. */
void machine_nap(double seconds);

uint32_t machine_cpus_online(void);

/* The CPUs that this process is bound to. */
uint32_t machine_cpus_allowed(void);

/* All that this process may use, if it has no neighbours. */
Share machine_whole(void);

/* OMP_NUM_THREADS, else the share's CPUs. */
uint32_t machine_threads_for(Share share);

/* The same for one of `local_ranks` processes that all have this one's allowance. */
uint32_t machine_default_threads(uint32_t local_ranks);

/* The bytes of machine_whole(). */
uint64_t machine_memory(void);

uint64_t machine_peak_memory(void);

#endif
