#include "comm/server/resources.h"

#include "engine/base/team.h"

Share server_share(const Server *server) {
  return server->link.ranks > 1 ? server->link.share : machine_whole();
}

uint32_t server_threads(const Server *server, uint32_t wanted) {
  return wanted ? wanted : machine_threads_for(server_share(server));
}

static void try_team(void *threads) { team_require(*(uint32_t *)threads); }

/* Nobody has asked for so many, so it is no error if the system refuses them. */
uint32_t server_borrow_threads(const Server *server, uint32_t wanted) {
  const uint32_t own = server_threads(server, wanted);
  uint32_t all = MIN(own * server->link.local_ranks, machine_whole().cpus);
  return all > own && attempt(current_heap(), try_team, &all, &(Failure){0}) ? all : own;
}

/* The rank that makes the first split has no time then to touch memory for its trees. Whether there
 * will be any is a bet, so that part is bounded. */
void server_foresee_graph(void *server, uint64_t nodes, uint64_t edges) {
  enum { NODE_BYTES = 56, EDGE_BYTES = 8, LEAST_BYTES = 1 << 22 };
  enum { TREE_BYTES = 80, MOST_TREE_NODES = 1 << 21 };
  Link *link = &((Server *)server)->link;
  const uint64_t bytes = NODE_BYTES * nodes + EDGE_BYTES * edges;
  if (link->ranks > 1 && bytes >= LEAST_BYTES)
    link->calls->send_foresight(link, bytes + TREE_BYTES * MIN(nodes, MOST_TREE_NODES));
}
