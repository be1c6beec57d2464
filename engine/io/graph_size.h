#ifndef DYNDIST_GRAPH_SIZE_H
#define DYNDIST_GRAPH_SIZE_H

#include <stdint.h>

/* Fails, before anything is allocated, if a graph of this size is past the limits or cannot fit in
 * this machine. `where` begins the message. */
void graph_require_size(const char *where, uint64_t nodes, uint64_t edges);

#endif
