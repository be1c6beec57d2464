/* What a process may use of its machine, and its fair share of that among neighbours. Each CPU and
 * each limit is divided evenly among the processes that have it in their allowance. */
#ifndef DYNDIST_ALLOWANCE_H
#define DYNDIST_ALLOWANCE_H

#include "engine/base/cgroup.h"

enum { ALLOWANCE_CPUS = 4096, ALLOWANCE_LIMITS = 32 };

/* Plain bytes, so that it can be sent to a neighbour. */
typedef struct {
  uint64_t cpus[ALLOWANCE_CPUS / 64]; /* a bit for each that it may run on */
  Limit limits[ALLOWANCE_LIMITS];     /* those of the whole machine have device and inode 0 */
  uint32_t limit_count;
  uint64_t address_space; /* its own alone */
} Allowance;

/* How many processes have each part of an allowance. Starts zeroed. */
typedef struct {
  uint32_t of_cpu[ALLOWANCE_CPUS], of_limit[ALLOWANCE_LIMITS];
} Sharers;

typedef struct {
  uint32_t cpus; /* at least 1 */
  uint64_t bytes;
} Share;

/* From the binding, the physical memory, Slurm's variables, ulimit -v and the cgroups under `root`,
 * which is "" outside tests. */
Allowance allowance_read(const char *root);

/* To be called for every process on the machine, this one included. */
void allowance_count_sharer(const Allowance *own, const Allowance *other, Sharers *sharers);

Share allowance_share(const Allowance *own, const Sharers *sharers);

/* The share of a process with no neighbours. */
Share allowance_whole(const Allowance *own);

#endif
