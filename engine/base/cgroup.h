/* The limits that Linux's control groups, of version 1 or 2, put on this process. */
#ifndef DYNDIST_CGROUP_H
#define DYNDIST_CGROUP_H

#include <stdint.h>

typedef enum { RESOURCE_CPUS, RESOURCE_BYTES, RESOURCES } Resource;

typedef struct {
  Resource resource;
  double amount;
  uint64_t device, inode; /* of the group's folder; all processes in the group share the amount */
} Limit;

typedef void (*LimitVisitor)(void *context, Limit limit);

/* Visits the limits of the process's groups and of their ancestors, where schedulers often set
 * them. `root` goes before /proc and /sys, and is "" outside tests. What cannot be read sets no
 * limit. */
void cgroup_visit_limits(const char *root, LimitVisitor visit, void *context);

#endif
