/* What this process may use of its machine, and what it has used. */
#ifndef DYNDIST_MACHINE_H
#define DYNDIST_MACHINE_H

#include <stdint.h>

double machine_seconds(void);

uint32_t machine_cpus_online(void);

/* The CPUs that this process is bound to. */
uint32_t machine_cpus_allowed(void);

/* OMP_NUM_THREADS, else an even share of the CPUs among the ranks on this machine. */
uint32_t machine_default_threads(uint32_t local_ranks);

/* Bytes: the least of the physical memory and the limits of this process and its cgroups. */
uint64_t machine_memory(void);

uint64_t machine_peak_memory(void);

#endif
