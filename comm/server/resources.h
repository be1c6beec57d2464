/* The threads and the memory that a rank works with. */
#ifndef DYNDIST_RESOURCES_H
#define DYNDIST_RESOURCES_H

#include "comm/server/server.h"

/* Of its machine. */
Share server_share(const Server *server);

/* The threads that this rank uses, if `wanted` are asked for; 0 leaves that to it. */
uint32_t server_threads(const Server *server, uint32_t wanted);

/* The same, with those of the other ranks on its machine, as far as it may use their CPUs. */
uint32_t server_borrow_threads(const Server *server, uint32_t wanted);

/* On rank 0, while it loads: has the others set aside memory for such a graph and its work. */
void server_foresee_graph(void *server, uint64_t nodes, uint64_t edges);

#endif
